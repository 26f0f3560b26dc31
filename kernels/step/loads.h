// Rigid walls, prescribed velocities, pressure and reactions, at one node.
#pragma once

#include "contact/ledger.h"
#include "contact/surface.h"
#include "contact/walls.h"
#include "node.h"

typedef struct WallContact {
  Vec3 impulse; // while a step is under way
  ContactLedger ledger;
} WallContact;

// Walls come after contact, and so have the last word.
DEVICE void apply_walls(const World *w, int32_t node) {
  const Model *m = &w->model;
  const State *s = &w->state;
  Vec3 velocity = s->velocity[node];
  if (!s->at_wall[node] && clears_walls(w, s->position[node], velocity)) return;
  WallContact *contact = &s->wall_contact[(int64_t)node * m->wall_count];
  bool touching = false;
  for (int32_t i = 0; i < m->wall_count && !is_removed(w, node); i++) {
    Vec3 after = velocity_at_wall(&m->wall[i], s->position[node], velocity, m->fixed[node],
                                  s->clock->next_step);
    Vec3 change = sub(after, velocity);
    velocity = after;
    if (norm2(change) == 0) continue;
    touching = true;
    contact[i].impulse = scale(s->mass[node], change);
  }
  if (touching) s->velocity[node] = velocity;
  for (int32_t i = 0; i < m->wall_count && (touching || s->at_wall[node]); i++) {
    Vec3 drag =
        m->wall[i].friction > 0 ? tangential(contact[i].impulse, m->wall[i].normal) : zero3();
    record_impulse(w, node, contact[i].impulse, dot(drag, s->last_velocity[node]),
                   dot(drag, velocity), &contact[i].ledger);
    contact[i].impulse = zero3();
  }
  s->at_wall[node] = touching;
}

// Of other bodies and of walls.
DEVICE Vec3 nodal_contact_force(const World *w, int32_t node) {
  const Model *m = &w->model;
  Vec3 force = m->node_particle[node] < 0 ? zero3() : w->state.ledger[m->node_particle[node]].force;
  for (int32_t i = 0; i < m->wall_count; i++)
    force = add(force, w->state.wall_contact[(int64_t)node * m->wall_count + i].ledger.force);
  return force;
}

// Pressure acts on the faces as they are now, until their elements erode.
DEVICE Vec3 pressure_force(const World *w, const LoadedNode *loaded) {
  Vec3 force = zero3();
  for (int32_t i = loaded[0].first_face; i < loaded[1].first_face; i++) {
    const PressedFace *pressed = &w->model.pressed[i];
    if (!is_exposed(w, pressed->face)) continue;
    double pressure = curve_at(w->model.knot, pressed->pressure, w->state.clock->time);
    force =
        add_scaled(force, -pressure, nodal_area(w->state.position, pressed->face, loaded->node));
  }
  return force;
}

// A driven axis also counts as fixed, so nothing else changes its velocity.
INLINE Vec3 driven_velocity(const Knot *knots, const Curve *drive, double time, Vec3 v) {
  return vec3(drive[0].count ? curve_at(knots, drive[0], time) : v.x,
              drive[1].count ? curve_at(knots, drive[1], time) : v.y,
              drive[2].count ? curve_at(knots, drive[2], time) : v.z);
}

DEVICE void apply_loads(const World *w, int32_t index) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const LoadedNode *loaded = &m->loaded[index];
  int32_t node = loaded->node;
  if (is_removed(w, node)) return;
  Vec3 push = constrain(pressure_force(w, loaded), m->fixed[node]);
  s->velocity[node] =
      driven_velocity(m->knot, loaded->drive, s->clock->time + s->clock->next_step / 2,
                      add_scaled(s->velocity[node], s->clock->kick / s->mass[node], push));
}

// Pressure and constraints together gave a node whatever impulse nothing else accounts for.
DEVICE Vec3 applied_impulse(const World *w, int32_t node) {
  const State *s = &w->state;
  Vec3 known = add_scaled(add(internal_force(w, node), nodal_contact_force(w, node)), s->mass[node],
                          gravity_on(w, node));
  return add_scaled(scale(s->mass[node], sub(s->velocity[node], s->last_velocity[node])),
                    -s->clock->kick, known);
}

DEVICE void record_loads(const World *w, int32_t index) {
  const State *s = &w->state;
  int32_t node = w->model.loaded[index].node;
  Vec3 before = s->last_velocity[node], after = s->velocity[node],
       impulse = applied_impulse(w, node);
  Work *work = &s->load_work[index];
  double so_far = work->whole;
  record_work(s->clock, dot(impulse, before), dot(impulse, after), work);
  s->external_work[node] += work->whole - so_far;
}

// What constraints do to a node now, and have done since the start. Only its held axes count.
typedef struct Reaction {
  Vec3 force, impulse;
} Reaction;

DEVICE void record_reaction(const World *w, int32_t index) {
  const HeldNode held = w->model.held[index];
  Reaction *reaction = &w->state.reaction[index];
  Vec3 impulse = applied_impulse(w, held.node);
  if (held.loaded >= 0)
    impulse = add_scaled(impulse, -w->state.clock->kick,
                         pressure_force(w, &w->model.loaded[held.loaded]));
  integrate_force(w->state.clock, impulse, &reaction->force, &reaction->impulse);
}

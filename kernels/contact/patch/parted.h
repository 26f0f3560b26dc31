// Pairs that have stopped being constraints while they still hold a store.
//
// A node that leaves a thin plate's surface is soon out of reach, and would take most of its store
// with it. So the pair is formed again from the particles in its carry. It bars nothing, has no
// friction, and pushes only while the two part.
#pragma once

#include "edge_edge.h"
#include "node_facet.h"
#include "round.h"

#define MOST_WEIGHT 2 // beyond which the pair has slid too far apart

// A rank's particles are in the whole model's order. This is -1 for one that it does not have.
DEVICE int32_t particle_numbered(const Model *m, int32_t number) {
  if (!m->copies.own) return number;
  int32_t at = 0;
  for (int32_t count = m->particle_count; count > 1; count -= count / 2)
    at += m->whole_particle[at + count / 2] <= number ? count / 2 : 0;
  return m->whole_particle[at] == number ? at : -1;
}

// Poses a constraint that has its particles as it was, and returns how far apart its two sides are.
DEVICE double pose_again(const World *w, const Carry *last, Constraint *c) {
  const int32_t *p = c->particle;
  if (last->kind == ON_ROUND) {
    *c = on_round(particles(p[0], p[1], p[2], p[3]), last->count, last->other[MOST_PARTICLES - 2]);
    const Touch t = touch_of(w, c, 0);
    pose_on_round(w, &t, c);
    return may_touch_round(w, particles(p[0], p[1], p[2], p[3]), c->round.obstacle) ? t.gap
                                                                                    : INFINITY;
  }
  double distance;
  if (last->kind == ON_FACET) {
    const Facet facet = {{p[1], p[2], p[3], p[4]}, {NO_LINK}, -1, FACET_LIVE};
    Tangent t;
    distance = pose_on_facet(w, p[0], &facet, c, &t) ? norm(t.apart) : INFINITY;
  } else {
    const Vec3 offset = sub(present_position(w, p[0]), present_position(w, p[2])),
               e = sub(present_position(w, p[1]), present_position(w, p[0])),
               f = sub(present_position(w, p[3]), present_position(w, p[2]));
    pose_on_edges(closest_on_lines(offset, e, f, 0), e, f, normal_of(last), c);
    distance = norm(between_segments(offset, e, f));
  }
  return may_touch(w, first_feature(c), second_feature(c)) ? distance : INFINITY;
}

// Ranks know their ghosts only within a grid cell.
DEVICE void engage_again(const World *w, int32_t particle, const Carry *last) {
  const Model *m = &w->model;
  Constraint c = ZERO;
  c.particle[0] = particle;
  bool sound = true;
  UNROLL
  for (int i = 1; i < MOST_PARTICLES; i++) {
    c.particle[i] = i < last->count ? particle_numbered(m, last->other[i - 1]) : c.particle[i - 1];
    sound &= c.particle[i] >= 0;
  }
  if (!sound || !(pose_again(w, last, &c) < m->contact.grid_size)) return;
  FOR_PARTICLES (i, &c)
    sound &= fabs(c.weight[i]) < MOST_WEIGHT && !(m->has_erosion && is_free(w, c.particle[i]));
  if (!sound || !(dot(c.normal, normal_of(last)) > LIKE_NORMALS)) return;
  c.partner = last->partner, c.parted = true;
  open_store(w, &c, last->store);
  c.store.waits = !(c.store.last_speed + dot(velocity_across(w, &c, PRESENT), c.normal) > 0);
  add_constraint(w, &c);
}

// Once all other constraints have been chosen.
DEVICE void choose_parted(const World *w, int32_t particle) {
  const Patches *p = &w->patches;
  if (!p->touched[particle]) return;
  const Memory *memory = &p->memory[particle];
  const int32_t inherited = p->inherited[particle];
  p->inherited[particle] = 0;
  for (int32_t i = 0; memory->step == w->state.clock->step && i < memory->count; i++)
    if (!(inherited >> i & 1) && memory->carry[i].store > 0 && memory->carry[i].count)
      engage_again(w, particle, &memory->carry[i]);
}

// What walls do to a node once contact is settled, and the forces that it has had from both.
#pragma once

#include "contact/walls.h"
#include "node.h"

// The slot for a wall that a node has met: its own, an empty one, or one that does not push. If all
// push, there is none.
DEVICE WallContact *open_contact(const World *w, int32_t node, int32_t wall) {
  WallContact *chosen = contact_with(w, node, wall);
  if (chosen) return chosen;
  FOR_WALL_CONTACTS(c, w, node)
  if (norm2(c->force) == 0 && (!chosen || (chosen->wall && !c->wall))) chosen = c;
  const WallContact fresh = {zero3(), zero3(), 0, wall + 1};
  if (chosen) *chosen = fresh;
  return chosen;
}

// Where a rigid body's node, or the ball that it stands for, is nearest to a wall.
typedef struct {
  Facing facing;
  Vec3 point;
} Meeting;

// A ball can meet a rectangle's rim too.
DEVICE Meeting meeting_of(const World *w, int32_t node, const Obstacle *wall) {
  const Obstacle *ball = ball_having(&w->model, node);
  if (!ball) {
    const Vec3 position = w->state.position[node];
    const Meeting own = {face_wall(w, wall, position, w->state.velocity[node]), position};
    return own;
  }
  const Vec3 centre = obstacle_centre(w, ball), offset = sub(centre, obstacle_centre(w, wall));
  Facing f = face_shape(wall, offset,
                        wall->rigid < 0 ? zero3() : w->rigids.step[wall->rigid].velocity.linear);
  if (wall->shape == WALL_RECTANGLE) {
    const Vec3 across = cross(wall->normal, wall->along);
    const double s = clamp(dot(offset, wall->along), -wall->half_length, wall->half_length),
                 t = clamp(dot(offset, across), -wall->half_width, wall->half_width);
    const Vec3 apart = add_scaled(add_scaled(offset, -s, wall->along), -t, across);
    f.normal = unit(apart), f.gap = f.gap > 0 ? norm(apart) : INFINITY;
  }
  f.gap -= ball->radius;
  const Meeting meeting = {f, add_scaled(centre, -ball->radius, f.normal)};
  return meeting;
}

// The impulse of a node's walls in one step, and the works of record_work.
typedef struct {
  Vec3 impulse;
  double before, after, friction_before, friction_after;
} WallWork;

// Friction works on the motion relative to the wall. Debris has no elements to spring back with,
// and so keeps no store.
DEVICE void record_wall(const World *w, int32_t node, WallContact *c, WallWork *work) {
  const State *s = &w->state;
  const Obstacle *wall = &w->model.obstacle[c->wall - 1];
  const int32_t rigid = rigid_of(&w->model, node);
  const Meeting meeting = meeting_of(w, node, wall);
  const Vec3 normal = meeting.facing.normal, impulse = scale(s->clock->kick, c->force);
  Vec3 before = s->last_velocity[node], after = s->velocity[node];
  if (rigid >= 0) {
    const Vec3 arm = arm_to(w, rigid, meeting.point);
    before = velocity_at(w->rigids.state[rigid].last_velocity, arm);
    after = velocity_at(w->rigids.state[rigid].velocity, arm);
  }
  const Vec3 parting =
      sub(after, wall->rigid < 0 ? zero3() : w->rigids.state[wall->rigid].velocity.linear);
  const Vec3 drag = wall->friction.still > 0 ? tangential(impulse, normal) : zero3();
  work->impulse = add(work->impulse, impulse);
  work->before += dot(impulse, before), work->after += dot(impulse, after);
  work->friction_before += dot(drag, sub(before, last_wall_velocity(w, wall)));
  work->friction_after += dot(drag, parting);
  c->store =
      rigid < 0 && nodal_sum(w, s->partial, node)[3] == 0
          ? 0
          : store_after(w, wall_store(w, node, c, before, normal), s->mass[node],
                        dot(impulse, normal), dot(parting, normal), resting_speed_of(w, node));
  add_to_gauge(w, wall_gauge(&w->model, c->wall - 1), node, impulse);
}

// Returns the impulse of any walls for which there was no slot.
DEVICE Vec3 stop_at_walls(const World *w, int32_t node) {
  const State *s = &w->state;
  const Freedom freedom = freedom_of(w, node, w->model.fixed[node]);
  const Bounds near = wall_reach(w, s->position[node], s->velocity[node], s->at_wall[node]);
  Vec3 unslotted = zero3();
  FOR_WALL_CONTACTS(c, w, node) c->force = zero3();
  if (is_removed(w, node)) return unslotted;
  FOR_WALLS(i, w, near) {
    const Vec3 before = s->velocity[node];
    s->velocity[node] =
        velocity_at_wall(w, i, s->position[node], before, freedom, s->at_wall[node]);
    const Vec3 impulse = scale(s->mass[node], sub(s->velocity[node], before));
    if (norm2(impulse) == 0) continue;
    WallContact *contact = open_contact(w, node, i);
    if (contact) {
      contact->force = scale(1 / s->clock->kick, impulse);
    } else {
      unslotted = add(unslotted, impulse);
      add_to_gauge(w, wall_gauge(&w->model, i), node, impulse);
    }
  }
  return unslotted;
}

// Walls come after contact, and so have the last word. A rigid body's nodes have their forces
// already. A store that does not push has lost its wall, but a debt stays to be paid.
DEVICE void apply_walls(const World *w, int32_t node) {
  const Model *m = &w->model;
  const State *s = &w->state;
  if (!s->at_wall[node] && clears_walls(w, s->position[node], s->velocity[node])) return;
  const bool rigid = rigid_of(m, node) >= 0;
  const Vec3 unslotted = rigid ? zero3() : stop_at_walls(w, node);
  WallWork work = {unslotted, dot(unslotted, s->last_velocity[node]),
                   dot(unslotted, s->velocity[node]), 0, 0};
  bool touching = norm2(unslotted) > 0;
  FOR_WALL_CONTACTS(c, w, node) {
    if (norm2(c->force) > 0)
      record_wall(w, node, c, &work);
    else if (!rigid)
      c->store = rmin(c->store, 0);
    touching |= norm2(c->force) > 0 || (rigid && c->wall);
  }
  if (!touching && !s->at_wall[node]) return;
  ContactLedger *ledger = &s->wall_ledger[node];
  record_force(s->clock, work.impulse, ledger);
  record_work(s->clock, work.before, work.after, &ledger->all);
  record_work(s->clock, work.friction_before, work.friction_after, &ledger->friction);
  add_to_gauge(w, body_owning(m, node), node, work.impulse);
  s->at_wall[node] = touching;
}

// What apply_walls would give the walls that move, with the velocities as they are now.
DEVICE void press_walls(const World *w, int32_t node) {
  const State *s = &w->state;
  const Vec3 position = s->position[node];
  Vec3 velocity = add(s->velocity[node], w->rigids.push[node].impulse);
  if (rigid_of(&w->model, node) >= 0 || is_removed(w, node) ||
      (!s->at_wall[node] && clears_walls(w, position, velocity)))
    return;
  const Freedom freedom = freedom_of(w, node, w->model.fixed[node]);
  const Bounds near = wall_reach(w, position, velocity, s->at_wall[node]);
  FOR_WALLS(i, w, near) {
    const Vec3 before = velocity;
    velocity = velocity_at_wall(w, i, position, before, freedom, s->at_wall[node]);
    if (norm2(sub(velocity, before)) > 0)
      press_obstacle(w, &w->model.obstacle[i], node, position,
                     scale(s->mass[node], sub(before, velocity)), 0, s->mass[node]);
  }
}

// Of other bodies, of walls and of ties.
DEVICE Vec3 nodal_contact_force(const World *w, int32_t node) {
  const Model *m = &w->model;
  Vec3 force = m->node_particle[node] < 0 ? zero3() : w->state.ledger[m->node_particle[node]].force;
  if (m->wall_count) force = add(force, w->state.wall_ledger[node].force);
  return m->tie_count ? add(force, w->ties.ledger[node].force) : force;
}

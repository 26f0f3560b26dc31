// Central differences at one node.
#pragma once

#include "calibration.h"
#include "debris.h"

// x(n) = x(n - 1) + Δt v(n - 1/2), a number at a time so that a warp's loads lie side by side.
DEVICE void drift(const World *w, int32_t coordinate) {
  const State *s = &w->state;
  ((double *)s->position)[coordinate] +=
      s->clock->last_step * ((const double *)s->velocity)[coordinate];
}

// The acceleration that a node's weight gives it. Added mass has no weight.
DEVICE Vec3 gravity_on(const World *w, int32_t node) {
  if (!w->model.has_gravity || is_removed(w, node)) return zero3();
  return scale(w->model.mass[node] / w->state.mass[node], w->state.clock->gravity);
}

DEVICE Vec3 internal_force(const World *w, int32_t node) {
  return vector_part(nodal_sum(w, w->state.partial, node));
}

// Gravity works as record_work has it, with no state of its own. An impulse J between the
// velocities u and v does J (u + v) / 2, of which p J u + p² J (v - u) / 2 falls before the whole
// step, where p is the whole step's weight. This enters the rest of the last kick's work and the
// first of those terms. The second needs the final velocity, so external_work_on adds it.
DEVICE void record_gravity(const World *w, int32_t node) {
  const State *s = &w->state;
  const Clock *clock = s->clock;
  const Vec3 velocity = s->velocity[node], gained = sub(velocity, s->last_velocity[node]);
  s->external_work[node] +=
      0.5 * w->model.mass[node] *
      (clock->last_step * dot(add(clock->last_gravity, clock->gravity), velocity) +
       (clock->last_kick - clock->last_step) * dot(clock->last_gravity, gained));
}

DEVICE double external_work_on(const World *w, int32_t node) {
  const State *s = &w->state;
  const Vec3 gained = sub(s->velocity[node], s->last_velocity[node]);
  return s->external_work[node] + 0.25 * whole_step_weight(s->clock) * s->clock->last_step *
                                      s->mass[node] * dot(gravity_on(w, node), gained);
}

// v* = v(n - 1/2) + Δt a(x(n)): the velocity at n + 1/2 if there is no contact.
DEVICE Tally predict(const World *w, int32_t node) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const Clock *clock = s->clock;
  const Vec3 velocity = s->velocity[node];
  const Vec4 sum = nodal_sum(w, s->partial, node);
  double per_mass = 1 / s->mass[node];
  const Tally allowed = follow_bound(w, node, per_mass * sum[3]);
  if (m->time.scaled_step > 0) per_mass = 1 / s->mass[node];
  const Vec3 acceleration = add_scaled(gravity_on(w, node), per_mass, vector_part(sum));
  if (m->has_gravity && !is_removed(w, node)) record_gravity(w, node);
  s->last_velocity[node] = velocity;
  s->velocity[node] = add_scaled(velocity, clock->kick, constrain(acceleration, m->fixed[node]));
  return allowed;
}

DEVICE Vec3 whole_step_velocity(const World *w, int32_t node) {
  const State *s = &w->state;
  return blend(s->last_velocity[node], s->velocity[node], whole_step_weight(s->clock));
}

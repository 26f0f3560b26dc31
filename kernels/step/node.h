// Central differences at one node.
#pragma once

#include "world/world.h"

// x(n) = x(n - 1) + Δt v(n - 1/2), a number at a time so that a warp's loads lie side by side.
DEVICE void drift(const World *w, int32_t coordinate) {
  const State *s = &w->state;
  ((double *)s->position)[coordinate] +=
      s->clock->last_step * ((const double *)s->velocity)[coordinate];
}

DEVICE Vec3 internal_force(const World *w, int32_t node) {
  Vec3 force = zero3();
  for (int32_t i = w->model.first_partial[node]; i < w->model.first_partial[node + 1]; i++)
    force = add(force, w->state.partial_force[i]);
  return force;
}

// v* = v(n - 1/2) + Δt a(x(n)): the velocity at n + 1/2 if there is no contact.
DEVICE void predict(const World *w, int32_t node) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const Clock *clock = s->clock;
  Vec3 velocity = s->velocity[node];
  Vec3 acceleration = add_scaled(clock->gravity, 1 / s->mass[node], internal_force(w, node));
  s->last_velocity[node] = velocity;
  s->velocity[node] = add_scaled(velocity, clock->kick, constrain(acceleration, m->fixed[node]));
  if (norm2(m->gravity.acceleration) > 0) // over the step just taken, by the trapezoid rule
    s->external_work[node] += 0.5 * clock->last_step * s->mass[node] *
                              dot(add(clock->last_gravity, clock->gravity), velocity);
}

DEVICE Vec3 whole_step_velocity(const World *w, int32_t node) {
  const State *s = &w->state;
  return blend(s->last_velocity[node], s->velocity[node], whole_step_weight(s->clock));
}

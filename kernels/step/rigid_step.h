// The step of a model of rigid bodies alone, which has no stable step. It is short enough for each
// body's turn, its fall towards an obstacle and its loads to be followed, whatever the end time.
#pragma once

#include "conditions.h"
#include "contact/rigid.h"

#define MOST_TURN 0.02  // in radians
#define MOST_TRAVEL 0.1 // in sizes of the smallest body, where there are walls to meet
#define MOST_FALL 1e-3  // a Δt², likewise, where there is anything to meet

INLINE bool paces_rigids(const Model *m) { return m->only_rigid && m->time.fixed_step == 0; }

// Offers the next step the rate that a body's prediction asks for.
DEVICE void pace_rigid(const World *w, int32_t rigid) {
  const Model *m = &w->model;
  Clock *clock = w->state.clock;
  const Vec6 velocity = w->rigids.step[rigid].prediction;
  const Vec6 change = sub6(velocity, w->rigids.state[rigid].last_velocity);
  double rate = norm(velocity.angular) / MOST_TURN,
         rate2 = norm(change.angular) / (clock->kick * MOST_TURN / 8);
  if (m->wall_count) rate = rmax(rate, norm(velocity.linear) / (MOST_TRAVEL * m->rigid_size));
  if (m->wall_count || m->rigid_count > 1)
    rate2 = rmax(rate2, norm(change.linear) / (clock->kick * MOST_FALL * m->rigid_size));
  atomic_max(&clock->next_step_rate, bits_of(rmax(rate, sqrt(rate2))));
}

// The longest step that follows a curve from one knot to the next.
INLINE double step_along(const Knot *knots, Curve curve, const Knot *low) {
  if (low == last_knot(knots, curve) || low[1].y == low->y) return INFINITY;
  return (low[1].x - low->x) / (curve.smooth ? 16 : 4);
}

// A step may reach the next knot, but goes past it only as far as the curve there allows. A damper
// may not reverse a velocity.
DEVICE void pace_condition(const World *w, int32_t index) {
  const Condition *c = &w->model.condition[index];
  const Knot *knots = w->model.knot;
  Clock *clock = w->state.clock;
  if (!c->curve.count) return;
  const Knot *low = knot_before(knots, c->curve, clock->time),
             *next = low->x > clock->time ? low : low + 1;
  double step = next == low ? INFINITY : step_along(knots, c->curve, low);
  if (next <= last_knot(knots, c->curve))
    step = rmin(step, rmax(next->x - clock->time, step_along(knots, c->curve, next)));
  const double damping = c->kind == LOAD_DAMPING ? curve_at(knots, c->curve, clock->time) : 0;
  atomic_max(&clock->max.step_rate, bits_of(rmax(1 / step, damping)));
}

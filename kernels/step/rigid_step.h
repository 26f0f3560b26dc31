// The step of a model of rigid bodies alone, which has no stable step. It is short enough for each
// body's turn, its fall towards an obstacle and its loads to be followed, whatever the end time.
#pragma once

#include "conditions.h"
#include "contact/obstacles.h"

#define MOST_TURN 0.02    // in radians
#define MOST_TRAVEL 0.005 // towards what is near, in sizes of the smallest body
#define MOST_FALL 1e-3    // a Δt², likewise, where there is anything to meet

enum { MOST_WATCHED = 256 }; // bodies and walls, beyond which all count as near each other

INLINE bool paces_rigids(const Model *m) { return m->only_rigid && m->time.fixed_step == 0; }

// One over the step in which two things close by a quarter of the room between them.
INLINE double closing_rate(const Model *m, double speed, double room) {
  return speed / rmax(room / 4, MOST_TRAVEL * m->rigid_size);
}

// By the sphere around each body.
DEVICE double meeting_rate(const World *w, int32_t rigid) {
  const Model *m = &w->model;
  const RigidState *own = &w->rigids.state[rigid];
  const double reach = m->rigid[rigid].reach;
  if (m->rigid_body_count + m->wall_count > MOST_WATCHED)
    return closing_rate(m, norm(own->velocity.linear), 0);
  if (is_wall(m, rigid)) return 0;
  double rate = 0;
  for (int32_t i = 0; i < rigid && m->contact.method != CONTACT_NONE; i++) {
    const RigidState *other = &w->rigids.state[i];
    rate = rmax(
        rate, closing_rate(m, norm(sub(own->velocity.linear, other->velocity.linear)),
                           norm(sub(own->position, other->position)) - reach - m->rigid[i].reach));
  }
  for (const Obstacle *wall = m->obstacle; wall && wall < m->obstacle + m->wall_count; wall++) {
    const Facing f =
        face_shape(wall, sub(own->position, obstacle_centre(w, wall)),
                   wall->rigid < 0 ? zero3() : w->rigids.state[wall->rigid].velocity.linear);
    const Vec3 u = sub(own->velocity.linear, f.velocity);
    rate = rmax(rate, closing_rate(m, wall->shape == WALL_PLANE ? fabs(dot(u, f.normal)) : norm(u),
                                   fabs(f.gap) - reach));
  }
  return rate;
}

// Offers the next step the rate that a body asks for, once all velocities are final.
DEVICE void pace_rigid(const World *w, int32_t rigid) {
  const Model *m = &w->model;
  Clock *clock = w->state.clock;
  const RigidState *s = &w->rigids.state[rigid];
  const Vec6 change = sub6(w->rigids.step[rigid].prediction, s->last_velocity);
  const double rate = rmax(norm(s->velocity.angular) / MOST_TURN, meeting_rate(w, rigid));
  double rate2 = norm(change.angular) / (clock->kick * MOST_TURN / 8);
  if (m->wall_count || m->rigid_count > 1)
    rate2 = rmax(rate2, norm(change.linear) / (clock->kick * MOST_FALL * m->rigid_size));
  atomic_max(&clock->next_step_rate, bits_of(rmax(rate, sqrt(rate2))));
}

// The longest step that follows a curve from one knot to the next. The mean over a step beside a
// peak is then within 2% of it.
INLINE double step_along(const Knot *knots, Curve curve, const Knot *low) {
  if (low == last_knot(knots, curve) || low[1].y == low->y) return INFINITY;
  const double rise = fabs(low[1].y - low->y) / rmax(fabs(low[1].y), fabs(low->y));
  return (low[1].x - low->x) / clamp(32 * rise, curve.smooth ? 16 : 4, 32);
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

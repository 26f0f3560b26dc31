// The impulse and the work that contact and walls have given a node.
#pragma once

#include "world/world.h"

// Work since the start, up to the whole step and up to the half step after it.
typedef struct Work {
  double whole, ahead;
} Work;

// What contact does to one particle now, and has done since the start.
typedef struct ContactLedger {
  Vec3 force, impulse;
  Work all, friction;
} ContactLedger;

// An impulse does work at the mean of the velocities before and after it. Unlike the trapezoid
// rule, this stays exact when contact stops a node within one step. `before` and `after` are the
// impulse times those velocities.
INLINE void record_work(const Clock *clock, double before, double after, Work *work) {
  double part = whole_step_weight(clock);
  work->whole = work->ahead + part * (before + part / 2 * (after - before));
  work->ahead += (before + after) / 2;
}

// Keeps the force that gives this step's impulse, and its integral up to the whole step.
INLINE void integrate_force(const Clock *clock, Vec3 impulse, Vec3 *force, Vec3 *integral) {
  const Vec3 now = scale(1 / clock->kick, impulse);
  *integral = add_scaled(*integral, 0.5 * clock->last_step, add(*force, now));
  *force = now;
}

INLINE void record_force(const Clock *clock, Vec3 impulse, ContactLedger *ledger) {
  integrate_force(clock, impulse, &ledger->force, &ledger->impulse);
}

DEVICE void record_works(const World *w, int32_t node, Vec3 impulse, double friction_before,
                         double friction_after, ContactLedger *ledger) {
  const State *s = &w->state;
  record_work(s->clock, dot(impulse, s->last_velocity[node]), dot(impulse, s->velocity[node]),
              &ledger->all);
  record_work(s->clock, friction_before, friction_after, &ledger->friction);
}

// Enters the impulse that contact or a wall gave a node in this step, once its velocity is final.
DEVICE void record_impulse(const World *w, int32_t node, Vec3 impulse, double friction_before,
                           double friction_after, ContactLedger *ledger) {
  record_force(w->state.clock, impulse, ledger);
  record_works(w, node, impulse, friction_before, friction_after, ledger);
}

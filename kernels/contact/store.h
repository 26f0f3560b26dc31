// The store with which hard contact gives back the energy that it takes.
//
// Stopping a node takes the energy of half a layer of elements, which is all of a thin plate's. So
// a contact keeps account of its work, J (u₋ + u₊) / 2 for the impulse J and the speeds of parting
// before and after it, and pushes with what it holds. It does so as a spring as stiff as the
// node's elements would, and never with more work than it has taken.
#pragma once

#include "rigid.h"

#define STORE_FADE 0.001 // the part that is lost in a step, so that a lasting contact comes to rest
#define STORE_DREGS 1e-3 // a part that is too small to keep, or to wait for
#define RIGID_PACE 2     // which no node that has elements reaches

typedef struct {
  double energy;      // negative if the contact has given more than it took
  double pace;        // the part of the momentum √(2 m W) that one step's impulse may be
  double last_speed;  // u₋
  double yield_speed; // the least of its nodes'
  bool rigid;         // on both sides, so that the restitution applies
  bool waits;         // it does not push in this step, unless it is rigid
} Store;

// ω Δt / 2, with the node's own frequency. A pace that stayed high at short steps would chatter.
DEVICE double pace_of(const World *w, int32_t node) {
  const Clock *clock = w->state.clock;
  const double slowness = clock->calibration.bound * w->state.per_bound[node];
  if (rigid_of(&w->model, node) >= 0 || !(slowness > 0)) return RIGID_PACE;
  return clock->kick / 2 * sqrt(clock->calibration.frequency2 / slowness);
}

DEVICE double yield_speed_of(const World *w, int32_t node) {
  return w->model.has_plasticity ? w->model.yield_speed[node] : INFINITY;
}

INLINE bool is_closing(Store s, double mass, double speed) {
  return mass * square(rmin(speed, 0)) > STORE_DREGS * 2 * s.energy;
}

// With u₊ = u₀ + J / m, where u₀ is the speed without this impulse, the work is W if
// J² + 2 b J = p², for b = m (u₋ + u₀) / 2 and p² = 2 m W. Rigid things first come to a stop, since
// a speed that was turned round in one step would escape the restitution.
INLINE double store_push(Store s, double mass, double free_speed) {
  const double p2 = 2 * mass * s.energy, b = mass * (s.last_speed + free_speed) / 2;
  if (!(p2 > 0) || (s.rigid ? is_closing(s, mass, s.last_speed) : s.waits)) return 0;
  const double root = sqrt(square(b) + p2), all = b > 0 ? p2 / (root + b) : root - b;
  return s.rigid ? all : rmin(s.pace * sqrt(p2), all);
}

// A rigid body that arrives no faster than its loads speed it up in two steps is at rest. With a
// store or a debt, what the rounds leave unsettled would keep a stack rattling.
DEVICE double resting_speed_of(const World *w, int32_t node) {
  const int32_t rigid = rigid_of(&w->model, node);
  if (rigid < 0) return 0;
  return 2 * norm(sub(w->rigids.step[rigid].prediction.linear,
                      w->rigids.state[rigid].last_velocity.linear));
}

// What it holds after a step with this normal impulse and this speed of parting. Two metals that
// meet faster than twice the speed at which they yield spring back with no more than that.
DEVICE double store_after(const World *w, Store s, double mass, double impulse, double speed,
                          double resting_speed) {
  const double taken = -impulse * (s.last_speed + speed) / 2;
  if (s.rigid && s.energy <= 0 && fabs(s.last_speed) < resting_speed) return 0;
  const double left =
      s.energy + (s.rigid && taken > 0 ? square(w->model.contact.restitution) : 1) * taken;
  if (left > 0 && left < STORE_DREGS * s.energy) return 0;
  return s.rigid ? left
                 : rmin((1 - STORE_FADE * rmin(s.pace, 1)) * left,
                        s.yield_speed < INFINITY ? 2 * mass * square(s.yield_speed) : INFINITY);
}

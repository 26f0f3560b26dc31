// What a constraint or a load asks for in this step. Curves are integrated and never sampled, so a
// pulse that is shorter than a step still gives its impulse.
#pragma once

#include "world/world.h"

// The time over which the coming velocity moves the nodes.
INLINE Window coming_step(const Clock *clock) {
  const Window step = {clock->time, clock->time + clock->next_step};
  return step;
}

// The time whose loads this step's kick gives. The velocity at the end of the run is interpolated
// within the last kick, so that kick must take its mean from before the end alone.
INLINE Window kick_time(const Clock *clock, const Model *m) {
  const Window kick = {clock->time - clock->last_step / 2,
                       clock->time + (clock->time < m->time.end ? clock->next_step / 2 : 0)};
  return kick;
}

// The integral of a condition's curve over its own part of `time`, divided by `length`.
INLINE double mean_within(const Model *m, const Condition *c, Window time, double length) {
  const Window own = common_time(time, c->window);
  return duration(own) / length * curve_mean(m->knot, c->curve, own.start, own.end, 0);
}

INLINE Vec3 mean_gravity(const Clock *clock, const Model *m) {
  const Window kick = kick_time(clock, m);
  const Knot one = {0, 1};
  const Curve constant = {0, 1, false, false};
  const double rise = m->gravity.rise_time;
  Vec3 sum = scale(curve_mean(&one, constant, kick.start, kick.end, rise), m->gravity.acceleration);
  FOR_EACH (i, m->gravity.curves)
    sum = add_scaled(sum, curve_mean(m->knot, m->condition[i].curve, kick.start, kick.end, rise),
                     m->condition[i].direction);
  return sum;
}

// A damper of rate c leaves (1 - x/2) / (1 + x/2) of a velocity, where x = c Δt. That gives the
// exact speed of a steady creep. A rate that varies is a pulse, and is changed so as to leave
// exp(-x).
INLINE double mean_load(const Clock *clock, const Model *m, const Condition *c) {
  const Window kick = kick_time(clock, m);
  const double mean = mean_within(m, c, kick, duration(kick));
  if (c->kind != LOAD_DAMPING || (c->curve.count == 1 && is_permanent(c->window))) return mean;
  const double left = exponential(-mean * clock->kick);
  return 2 * (1 - left) / ((1 + left) * clock->kick);
}

// The speed that a drive asks for in a part of the coming step, or what an acceleration adds to the
// last speed. The latter gives all that is left of its curve in the step in which its window ends.
INLINE double mean_drive(const Clock *clock, const Model *m, const Condition *c, Window part) {
  const Window step = coming_step(clock), own = common_time(part, c->window);
  if (!c->curve.count || duration(own) == 0) return 0;
  if (c->kind == HOLD_VELOCITY) return curve_mean(m->knot, c->curve, own.start, own.end, 0);
  if (c->kind == HOLD_DISPLACEMENT) {
    // Round-off would decide the slope over a sliver of the step.
    const double from = rmin(own.start, own.end - 1e-6 * clock->next_step);
    return (curve_at(m->knot, c->curve, own.end) - curve_at(m->knot, c->curve, from)) /
           ((own.end - from) / duration(step) * clock->next_step);
  }
  Window kick = kick_time(clock, m);
  const double length = duration(kick);
  if (c->window.end <= step.end && clock->time < m->time.end) kick.end = step.end;
  return clock->kick * mean_within(m, c, kick, length) * duration(step) /
         duration(common_time(step, c->window));
}

// Each curve is integrated once in a step, however many nodes share it.
DEVICE void integrate_condition(const World *w, int32_t index) {
  const Condition *c = &w->model.condition[index];
  const Clock *clock = w->state.clock;
  w->state.condition_mean[index] = is_hold(c) ? mean_drive(clock, &w->model, c, coming_step(clock))
                                              : mean_load(clock, &w->model, c);
}

DEVICE double load_now(const World *w, const Condition *c) {
  return w->state.condition_mean[c - w->model.condition];
}

// Holds that begin or end within a step cut it into *spells*. The step's velocity is the mean of
// the spells', so a drive travels the integral of its curve over its window. In a spell with no
// hold, the nodes coast at the speed that the holds which are `leaving` in this step have given
// them. The kick ends in the middle of the step, so its forces act along what is free at that time.
typedef struct {
  Window time;
  bool leaving;
} Spell;

DEVICE Spell whole_step(const World *w, bool leaving) {
  const Spell all = {coming_step(w->state.clock), leaving};
  return all;
}

INLINE bool ends_kick(const Clock *clock, Spell spell) {
  return is_open(spell.time, clock->time + clock->next_step / 2);
}

// Ends a spell where this condition begins or ends, if it is a hold.
INLINE void cut_spell(const Condition *c, Spell *spell) {
  const double change = c->window.start > spell->time.start ? c->window.start : c->window.end;
  if (is_hold(c) && change > spell->time.start) spell->time.end = rmin(spell->time.end, change);
}

INLINE bool holds_in(const Condition *c, Spell spell) {
  return is_hold(c) && overlap_in_time(c->window, spell.time) &&
         (!spell.leaving || (c->window.end < spell.time.end && c->kind != HOLD_ACCELERATION));
}

DEVICE bool is_holding(const World *w, const Condition *c) {
  return holds_in(c, whole_step(w, false));
}

// The speed along a hold's direction, given that of the last step.
DEVICE double held_speed(const World *w, const Condition *c, Spell spell, double last) {
  const Clock *clock = w->state.clock;
  if (c->kind == HOLD_ACCELERATION) return last + load_now(w, c);
  return duration(spell.time) < duration(coming_step(clock))
             ? mean_drive(clock, &w->model, c, spell.time)
             : load_now(w, c);
}

// At time 0, given the speed that the scene starts with.
INLINE double starting_speed(const Knot *knots, const Condition *c, double given) {
  if (!c->curve.count) return 0;
  if (c->kind == HOLD_VELOCITY) return curve_at(knots, c->curve, 0);
  if (c->kind == HOLD_ACCELERATION) return given;
  const Knot *low = knot_before(knots, c->curve, 0);
  return c->curve.smooth || low->x > 0 ? 0 : slope_after(knots, c->curve, low);
}

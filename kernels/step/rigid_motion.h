// A rigid body's part of a step. It drifts as a free body does, and then takes all of the step's
// impulses at the attitude that it has reached. So momentum is kept exactly, and an impulse's work
// is exactly the change of kinetic energy.
#pragma once

#include "loads.h"
#include "sums.h"

DEVICE Mat3 present_tensor(const World *w, int32_t rigid, Mat3 at_start) {
  return full(transformed(w->rigids.step[rigid].rotation, symmetric(at_start)));
}

// With its nominal mass.
DEVICE Vec6 momentum_of(const World *w, int32_t rigid, Vec6 velocity) {
  const Rigid *r = &w->model.rigid[rigid];
  return vec6(scale(r->mass, velocity.linear),
              mat_apply(present_tensor(w, rigid, r->inertia), velocity.angular));
}

DEVICE void drift_rigid(const World *w, int32_t rigid) {
  const Rigid *r = &w->model.rigid[rigid];
  RigidState *s = &w->rigids.state[rigid];
  const Clock *clock = w->state.clock;
  w->rigids.step[rigid].rotation = rotation_matrix(s->attitude);
  const Vec3 momentum = momentum_of(w, rigid, s->velocity).angular;
  const double spin = norm(s->velocity.angular);
  s->position = add_scaled(s->position, clock->last_step, s->velocity.linear);
  s->attitude = free_turn(s->attitude, r->inverse_inertia, momentum, spin, clock->last_step);
  w->rigids.step[rigid].rotation = rotation_matrix(s->attitude);
  s->velocity.angular = mat_apply(present_tensor(w, rigid, r->inverse_inertia), momentum);
  w->rigids.step[rigid].velocity = s->velocity;
}

// Also a copy of another rank's.
DEVICE void place_rigid_node(const World *w, int32_t node) {
  const int32_t rigid = rigid_of(&w->model, node);
  if (rigid < 0) return;
  const RigidState *s = &w->rigids.state[rigid];
  const Vec3 arm = mat_apply(w->rigids.step[rigid].rotation, w->model.arm[node]);
  w->state.position[node] = add(s->position, arm);
  w->state.velocity[node] = velocity_at(s->velocity, arm);
}

// One of the nodes in the bodies' bundles.
DEVICE void move_rigid_node(const World *w, int32_t member) {
  const int32_t node = w->model.rigid_member[member].node;
  if (node >= 0)
    w->state.velocity[node] = rigid_velocity(w, rigid_of(&w->model, node), w->state.position[node]);
}

// A unit impulse of a grip, which is also what measures the speed along it.
DEVICE Vec6 row_of(const World *w, int32_t rigid, const Grip *grip, Vec3 direction) {
  return w->model.condition[grip->condition].turns
             ? vec6(zero3(), direction)
             : wrench(mat_apply(w->rigids.step[rigid].rotation, grip->arm), direction);
}

INLINE double steady_speed(const Condition *c, Vec6 row) {
  return dot(c->turns ? row.angular : row.linear, c->steady);
}

// The holds that act in a spell, as step/loads.h takes a node's. Each changes the velocity along
// its way, which leaves those before it alone.
typedef struct {
  Spell spell;
  int count;
  int32_t grip[6];
  Vec6 row[6], way[6];
  Mat6 mobility;
} Holds;

DEVICE void take_holds(const World *w, int32_t rigid, Spell spell, Holds *h) {
  const Rigid *r = &w->model.rigid[rigid];
  const Mat6 free = {mat_diagonal(1 / r->mass), mat_diagonal(0),
                     present_tensor(w, rigid, r->inverse_inertia)};
  const Mat6 none = ZERO;
  Sym3 freedom[2] = {symmetric(mat_diagonal(1)), symmetric(mat_diagonal(1))}; // of the centre
  h->spell = spell, h->count = 0, h->mobility = free;
  FOR_EACH (i, r->grips) {
    const Grip *grip = &w->model.grip[i];
    const Condition *c = &w->model.condition[grip->condition];
    if (h->count == 6 || !holds_in(c, spell)) continue;
    const Vec3 direction =
        norm2(grip->arm) > 0 ? c->direction
                             : held_direction(c, take_direction(c->direction, &freedom[c->turns]));
    const Vec6 row = row_of(w, rigid, grip, direction), moved = apply6(&h->mobility, row);
    const double left = dot6(row, moved);
    if (!(left > 1e-9 * dot6(row, apply6(&free, row)))) continue;
    add_dyad6(&h->mobility, -1 / left, moved);
    h->grip[h->count] = i, h->row[h->count] = row, h->way[h->count++] = scale6(1 / left, moved);
  }
  if (h->count == 6) h->mobility = none;
}

INLINE Vec6 meeting_hold(const Holds *h, int i, double speed, Vec6 velocity) {
  return add_scaled6(add_scaled6(velocity, -dot6(h->row[i], velocity), h->way[i]), speed,
                     h->way[i]);
}

// How fast the speed along a grip would change in a free drift.
DEVICE double drift_along(const World *w, int32_t rigid, const Grip *grip, Vec6 row, Vec3 spin) {
  const Rigid *r = &w->model.rigid[rigid];
  const Vec3 momentum = mat_apply(present_tensor(w, rigid, r->inertia), spin),
             arm = mat_apply(w->rigids.step[rigid].rotation, grip->arm);
  return dot6(row,
              vec6(cross(spin, cross(spin, arm)),
                   mat_apply(present_tensor(w, rigid, r->inverse_inertia), cross(momentum, spin))));
}

// A hold is met by the mean speed over the coming drift, so that a hinge stays where it is. That
// depends on the spin, which a first round finds.
DEVICE Vec6 held_velocity(const World *w, int32_t rigid, const Holds *h, Vec6 change) {
  const Clock *clock = w->state.clock;
  const Vec6 last = w->rigids.state[rigid].last_velocity;
  Vec6 velocity = add6(last, change);
  for (int round = 0; round < 2; round++) {
    const Vec3 spin = round ? velocity.angular : last.angular;
    for (int i = 0; i < h->count; i++) {
      const Grip *grip = &w->model.grip[h->grip[i]];
      const Condition *c = &w->model.condition[grip->condition];
      const double before =
          dot6(h->row[i], last) -
          clock->last_step / 2 * drift_along(w, rigid, grip, h->row[i], last.angular);
      const double speed = held_speed(w, c, h->spell, before) + steady_speed(c, h->row[i]) -
                           clock->next_step / 2 * drift_along(w, rigid, grip, h->row[i], spin);
      velocity = meeting_hold(h, i, speed, velocity);
    }
  }
  return velocity;
}

DEVICE Spell rigid_spell_from(const World *w, int32_t rigid, double start) {
  Spell spell = whole_step(w, false);
  spell.time.start = start;
  FOR_EACH (i, w->model.rigid[rigid].grips)
    cut_spell(&w->model.condition[w->model.grip[i].condition], &spell);
  return spell;
}

// The velocity that an impulse and the step's holds give, as hold_node finds a node's.
DEVICE Vec6 hold_rigid(const World *w, int32_t rigid, const Holds *holds, Vec6 impulse) {
  const Window step = holds->spell.time;
  Spell spell = rigid_spell_from(w, rigid, step.start);
  if (spell.time.end == step.end)
    return held_velocity(w, rigid, holds, apply6(&holds->mobility, impulse));
  Holds h;
  take_holds(w, rigid, whole_step(w, true), &h);
  const Vec6 coasting =
      sub6(held_velocity(w, rigid, &h, zero6()), w->rigids.state[rigid].last_velocity);
  Vec6 mean = zero6();
  for (; spell.time.start < step.end; spell = rigid_spell_from(w, rigid, spell.time.end)) {
    take_holds(w, rigid, spell, &h);
    mean = add_scaled6(mean, duration(spell.time) / duration(step),
                       held_velocity(w, rigid, &h, coasting));
    if (ends_kick(w->state.clock, spell)) mean = add6(mean, apply6(&h.mobility, impulse));
  }
  return mean;
}

DEVICE BundleSum add_bundle_sums(BundleSum a, BundleSum b) {
  const BundleSum sum = {add6(a.impulse, b.impulse), add6(a.loads, b.loads), a.share + b.share,
                         a.mass + b.mass};
  return sum;
}

// Over its bundles of the kinds from `first` to `last`.
DEVICE BundleSum total_of(const World *w, int32_t rigid, int first, int last) {
  BundleSum total = ZERO;
  for (int kind = first; kind <= last; kind++)
    FOR_EACH (i, w->model.rigid[rigid].bundles[kind])
      total = add_bundle_sums(total, w->rigids.sum[i]);
  return total;
}

// Added mass has no weight, so the weight need not act at the centre.
DEVICE Vec6 weight_of(const World *w, int32_t rigid, Vec3 gravity) {
  const Rigid *r = &w->model.rigid[rigid];
  return vec6(scale(r->mass - r->added_mass, gravity),
              cross(gravity, mat_apply(w->rigids.step[rigid].rotation, r->added_moment)));
}

DEVICE Vec6 weight_impulse(const World *w, int32_t rigid) {
  return scale6(w->state.clock->kick, weight_of(w, rigid, w->state.clock->gravity));
}

// Mass damping acts on the mean of the velocities before and after, as a node's does.
DEVICE void predict_rigid(const World *w, int32_t rigid) {
  RigidState *s = &w->rigids.state[rigid];
  RigidStep *step = &w->rigids.step[rigid];
  const double kick = w->state.clock->kick;
  const BundleSum forces = total_of(w, rigid, LOADED_BUNDLES, LOADED_BUNDLES);
  double half_rate = 0;
  s->last_velocity = s->velocity;
  step->elements = scale6(kick, forces.impulse), step->loads = scale6(kick, forces.loads);
  FOR_EACH (i, w->model.rigid[rigid].grips) {
    const Condition *c = &w->model.condition[w->model.grip[i].condition];
    if (is_force(c))
      step->loads =
          add_scaled6(step->loads, kick * load_now(w, c),
                      c->kind == LOAD_GRAVITY ? weight_of(w, rigid, c->direction)
                                              : row_of(w, rigid, &w->model.grip[i], c->direction));
    if (c->kind == LOAD_DAMPING) half_rate += kick / 2 * load_now(w, c);
  }
  Holds holds;
  take_holds(w, rigid, whole_step(w, false), &holds);
  const Vec6 impulse = add6(add6(step->elements, step->loads), weight_impulse(w, rigid));
  const Vec6 undamped = hold_rigid(w, rigid, &holds, impulse);
  const Vec6 twice_mean =
      add_scaled6(add6(undamped, s->last_velocity), kick, apply6(&holds.mobility, s->met));
  const Vec6 change = scale6(half_rate / (1 + half_rate),
                             apply6(&holds.mobility, momentum_of(w, rigid, twice_mean)));
  step->mobility = holds.mobility;
  step->velocity = step->prediction = sub6(undamped, change);
  step->damping = scale6(-half_rate * w->model.rigid[rigid].weight,
                         momentum_of(w, rigid, sub6(twice_mean, change)));
  step->ties = step->contact = zero6();
  step->share = 0;
}

DEVICE void record_rigid_work(const World *w, const RigidState *s, Vec6 impulse, Work *work) {
  record_work(w->state.clock, dot6(impulse, s->last_velocity), dot6(impulse, s->velocity), work);
}

// Shares the holds' impulse out among them, the last to be taken first.
DEVICE void record_rigid_reactions(const World *w, int32_t rigid, Vec6 impulse) {
  Holds h;
  take_holds(w, rigid, whole_step(w, false), &h);
  const Range grips = w->model.rigid[rigid].grips;
  for (int32_t i = grips.end - 1; i >= grips.first; i--) {
    Vec6 own = zero6();
    if (h.count && h.grip[h.count - 1] == i) {
      h.count--;
      own = scale6(dot6(h.way[h.count], impulse), h.row[h.count]);
      impulse = sub6(impulse, own);
    }
    Reaction *reaction = &w->rigids.reaction[i];
    integrate_force(w->state.clock, own.linear, &reaction->force, &reaction->impulse);
    const int32_t support = w->model.condition[w->model.grip[i].condition].support;
    if (support >= 0 && w->model.copies.rank == 0)
      add_to_gauge(w, support_gauge(&w->model, support), i, own.linear);
  }
}

// Once its contact is summed for the last time. Its nodes enter the work of contact and of ties.
DEVICE void finish_rigid(const World *w, int32_t rigid) {
  const Rigid *r = &w->model.rigid[rigid];
  RigidState *s = &w->rigids.state[rigid];
  RigidStep *step = &w->rigids.step[rigid];
  step->contact = total_of(w, rigid, LOADED_BUNDLES, OBSTACLE_BUNDLES).impulse;
  s->velocity = add6(step->prediction, apply6(&step->mobility, step->contact));
  if (!is_wall(&w->model, rigid))
    step->velocity = s->velocity; // a wall's nodes keep to the one that was summed
  s->met = scale6(1 / w->state.clock->kick, add6(step->ties, step->contact));
  const Vec6 inner = add6(add6(step->elements, step->ties), step->contact),
             force = add6(inner, step->loads);
  const Vec6 change = scale6(r->weight, momentum_of(w, rigid, sub6(s->velocity, s->last_velocity)));
  const Vec6 external = sub6(sub6(change, inner), step->damping);
  record_rigid_work(w, s, external, &s->external);
  record_rigid_work(w, s, step->damping, &s->damping);
  record_rigid_work(w, s, total_of(w, rigid, OBSTACLE_BUNDLES, OBSTACLE_BUNDLES).impulse, &s->wall);
  integrate_force(w->state.clock, force.linear, &s->force.linear, &s->impulse.linear);
  integrate_force(w->state.clock, force.angular, &s->force.angular, &s->impulse.angular);
  record_rigid_reactions(
      w, rigid, add_scaled6(sub6(external, step->loads), -r->weight, weight_impulse(w, rigid)));
}

DEVICE Vec6 whole_step_twist(const World *w, const RigidState *s) {
  return add_scaled6(s->last_velocity, whole_step_weight(w->state.clock),
                     sub6(s->velocity, s->last_velocity));
}

// What it adds to its body's or its wall's sums.
DEVICE Sums sum_rigid(const World *w, int32_t rigid) {
  const Rigid *r = &w->model.rigid[rigid];
  const RigidState *s = &w->rigids.state[rigid];
  const Vec6 velocity = whole_step_twist(w, s),
             momentum = scale6(r->weight, momentum_of(w, rigid, velocity));
  Sums sums = ZERO;
  sums.of[SUM_MASS] = sums.of[SUM_RESIDUAL_MASS] = r->weight * r->mass;
  sums.of[SUM_SPREAD] = r->weight * r->mass * square(r->reach);
  sums.of[SUM_KINETIC] = dot6(velocity, momentum) / 2;
  sums.of[SUM_EXTERNAL_WORK] = s->external.whole;
  sums.of[SUM_DAMPING_WORK] = -s->damping.whole;
  sums.of[SUM_NORMAL_WORK] = s->wall.whole;
  add_to_sum(&sums, SUM_MOMENT, scale(r->weight * r->mass, s->position));
  add_to_sum(&sums, SUM_MOMENTUM, momentum.linear);
  add_to_sum(&sums, SUM_RESIDUAL_MOMENTUM, momentum.linear);
  add_to_sum(&sums, SUM_ANGULAR, add(momentum.angular, cross(s->position, momentum.linear)));
  return sums;
}

// Its own column of a history row.
DEVICE Sums describe_rigid(const World *w, int32_t rigid) {
  const RigidState *s = &w->rigids.state[rigid];
  Sums sums = ZERO;
  add_to_sum(&sums, SUM_ROTATION, rotation_vector(s->attitude));
  add_to_sum(&sums, SUM_SPIN, whole_step_twist(w, s).angular);
  add_to_sum(&sums, SUM_IMPULSE, s->impulse.linear);
  add_to_sum(&sums, SUM_ANGULAR_IMPULSE, s->impulse.angular);
  return sums;
}

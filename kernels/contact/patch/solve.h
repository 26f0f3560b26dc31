// The augury iterations: all constraints' impulses at once, by projected Jacobi sweeps.
//
// Each node's mass is divided among the constraints on it, in proportion to their weights |c|. By
// Cauchy and Schwarz they then cannot overshoot together. Walls and planes of symmetry take part by
// acting on each node's velocity after every sweep. A rigid body's mass is divided in the same way
// among all the constraints on its nodes, and step/rigid_sums.h moves it after each sweep.
#pragma once

#include "anchors.h"
#include "carries.h"
#include "contact/ledger.h"
#include "round.h"

#define TOLERANCE 0.015 // of a change, as a part of the impulse

// The part of its last change that an impulse repeats, which speeds the rounds up. Only slow modes
// are left in late rounds, and those are best served by nearly all of it.
DEVICE double inertia_now(const World *w) {
  return w->model.has_free_rigid ? clamp(1 - 8. / (w->patches.round + 1), 0.5, 0.95) : 0.5;
}

// What the rounds leave can pump a body that rests on another, a little in every step. So the
// tolerance falls as a run grows long, and fast enough for the sum of that to be bounded.
DEVICE double tolerance_now(const World *w) {
  const double young = 500; // steps
  return TOLERANCE * square(young / rmax((double)w->state.clock->step, young));
}

// Of two incidences at one particle. The order depends only on what their constraints are.
DEVICE bool comes_before(const World *w, int32_t a, int32_t b) {
  const Constraint *p = &w->patches.constraint[a / STRIDE], *q = &w->patches.constraint[b / STRIDE];
  UNROLL
  for (int i = 0; i < MOST_PARTICLES; i++)
    if (p->particle[i] != q->particle[i]) return p->particle[i] < q->particle[i];
  if (p->kind != q->kind) return p->kind < q->kind;
  if (p->parted != q->parted) return q->parted;
  if (p->kind == ON_ROUND && p->round.obstacle != q->round.obstacle)
    return p->round.obstacle < q->round.obstacle;
  if (p->parted && p->store.energy != q->store.energy) return p->store.energy < q->store.energy;
  return p->normal.x + 2 * p->normal.y + 5 * p->normal.z <
         q->normal.x + 2 * q->normal.y + 5 * q->normal.z;
}

// Shell's sort: most lists are short, but a coarse body's node can have thousands.
DEVICE void sort_incidences(const World *w, int32_t *incidence, int32_t count) {
  int32_t stride = 1;
  while (stride < count / 9) stride = 3 * stride + 1;
  for (; stride > 0; stride /= 3)
    for (int32_t i = stride; i < count; i++) {
      int32_t moving = incidence[i], at = i;
      for (; at >= stride && comes_before(w, moving, incidence[at - stride]); at -= stride)
        incidence[at] = incidence[at - stride];
      incidence[at] = moving;
    }
}

DEVICE Freedom freedom_at(const World *w, const Touched *t) {
  return freedom_of(w, t->node, t->fixed);
}

DEVICE Vec3 pushed(const World *w, const Touched *t) {
  return add_scaled(t->prediction, t->inverse_mass, free_part(freedom_at(w, t), t->impulse));
}

// The planes' impulses go to the gauges if `mass` is not 0.
DEVICE Vec3 before_walls(const World *w, const Touched *t, double mass) {
  return within_planes(w, t->particle, w->patches.motion[t->particle].position, pushed(w, t),
                       freedom_at(w, t), mass);
}

DEVICE void push_particle(const World *w, Touched *t) {
  Motion *motion = &w->patches.motion[t->particle];
  t->impulse = zero3();
  FOR_EACH (slot, t->slots) t->impulse = add(t->impulse, w->patches.impulse[slot]);
  const Vec3 velocity = before_walls(w, t, 0);
  motion->velocity =
      within_walls(w, motion->position, velocity, freedom_at(w, t), t->node < w->model.node_count);
  if (w->model.rigid_count && is_own(w, t->particle))
    w->rigids.push[t->node].impulse =
        rigid_of(&w->model, t->node) >= 0 ? t->impulse : sub(velocity, t->prediction);
}

// Once the rigid bodies have taken their particles' impulses.
DEVICE void follow_rigid(const World *w, int32_t index) {
  const Touched *t = &w->patches.touching[index];
  Motion *motion = &w->patches.motion[t->particle];
  const int32_t rigid = rigid_of(&w->model, t->node);
  if (rigid >= 0) motion->velocity = rigid_velocity(w, rigid, motion->position);
}

// Gives a particle's constraints their slots, and applies the impulses that they start from.
DEVICE void link_constraints(const World *w, int32_t index, Subwarp lanes) {
  if (lanes.lane > 0) return;
  const Patches *p = &w->patches;
  Touched *t = &p->touching[index];
  const int32_t node = w->model.particle_node[t->particle],
                first = p->first_incidence[t->particle] - FIRST_INCIDENCE;
  int32_t count = 0;
  for (int32_t i = first; i >= 0; i = p->constraint[i / STRIDE].slot[i % STRIDE] - FIRST_INCIDENCE)
    count++;
  t->slots.first = t->slots.end = atomic_add(&w->grid.counts->of[INCIDENCES], count);
  for (int32_t i = first; i >= 0; i = p->constraint[i / STRIDE].slot[i % STRIDE] - FIRST_INCIDENCE)
    p->incidence[t->slots.end++] = i;
  p->first_incidence[t->particle] = NO_LINK;
  sort_incidences(w, &p->incidence[t->slots.first], count);

  double share = 0;
  FOR_EACH (slot, t->slots) {
    Constraint *c = &p->constraint[p->incidence[slot] / STRIDE];
    int i = p->incidence[slot] % STRIDE;
    c->slot[i] = slot;
    share += fabs(c->weight[i]);
    p->impulse[slot] = nodal_impulse(c, i);
  }
  if (w->model.rigid_count && is_own(w, t->particle)) w->rigids.push[node].share = share;
  t->node = node;
  t->fixed = w->model.fixed[node];
  t->prediction = w->state.velocity[node];
  t->inverse_mass = 1 / w->state.mass[node];
  p->motion[t->particle].mobility = t->fixed == FIXED_XYZ ? 0 : share * t->inverse_mass;
  push_particle(w, t);
}

DEVICE void weigh_constraint(const World *w, Constraint *c) {
  double normal = 0, sliding = 0, rigid_normal = 0, rigid_sliding = 0;
  for (int i = 0; w->model.has_free_rigid && i < c->count; i++) {
    const int32_t rigid = rigid_of(&w->model, w->model.particle_node[c->particle[i]]);
    if (rigid < 0) continue;
    const PointMobility m =
        point_mobility(w, rigid, present_position(w, c->particle[i]), c->normal);
    rigid_normal += fabs(c->weight[i]) * m.along, rigid_sliding += fabs(c->weight[i]) * m.across;
  }
  for (int i = 0; c->kind == ON_ROUND && i < 2; i++) {
    const int32_t obstacle = i ? c->round.ball : c->round.obstacle;
    if (obstacle < 0 || w->model.obstacle[obstacle].rigid < 0) continue;
    const PointMobility m =
        point_mobility(w, w->model.obstacle[obstacle].rigid, c->round.point, c->normal);
    rigid_normal += m.along, rigid_sliding += m.across;
  }
  FOR_PARTICLES (i, c) {
    double mobility = w->patches.motion[c->particle[i]].mobility;
    normal += fabs(c->weight[i]) * mobility;
    if (is_affine(c)) sliding += norm(gap_gradient(c, i)) * mobility;
  }
  c->normal_mass = normal + rigid_normal > 0 ? 1 / (normal + rigid_normal) : 0;
  c->sliding_mass = normal + rigid_sliding > 0 ? 1 / (normal + sliding + rigid_sliding) : 0;
}

// A later round runs only if an earlier one has put this step's number in its place.
DEVICE bool is_iterating(const World *w) {
  const Patches *p = &w->patches;
  return p->round < least_iterations(&w->model) ||
         p->unsettled[p->round] == w->state.clock->step + 1;
}

DEVICE void relax(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  const Clock *clock = w->state.clock;
  Constraint *c = &p->constraint[index];
  if (p->round == 0) weigh_constraint(w, c);
  Vec3 u = velocity_across(w, c, PRESENT),
       start = add_scaled(c->impulse, inertia_now(w), c->change), drag = zero3();
  if (c->friction > 0)
    drag = add_scaled(
        start, -c->sliding_mass,
        add_scaled(u, haste_of(c->store.rigid) * SLIP_REPAYMENT / clock->next_step, c->slip));
  const double so_far = dot(start, c->normal), parting = dot(u, c->normal);
  double push = c->parted ? 0 : so_far + c->normal_mass * (c->least_speed - parting);
  if (c->store.energy > 0)
    push = rmax(push, store_push(c->store, c->normal_mass, parting - so_far / c->normal_mass));
  const Vec3 impulse = within_cone(c, push, drag);
  c->change = sub(impulse, c->impulse);
  c->impulse = impulse;
  FOR_PARTICLES (i, c) p->impulse[c->slot[i]] = nodal_impulse(c, i);
}

// Constraints that repeat each other trade impulses long after the nodes have settled, so it is the
// nodes' sums that count. A node that is far heavier than a partner settles slowly, so that a small
// change may still be far from the end, and its tolerance is less by the root of their ratio.
DEVICE void gather_impulses(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  Touched *t = &p->touching[index];
  if (p->round == 0) {
    t->least_mass = INFINITY;
    FOR_EACH (slot, t->slots)
      t->least_mass = rmin(t->least_mass, p->constraint[p->incidence[slot] / STRIDE].normal_mass);
  }
  const Vec3 before = t->impulse;
  push_particle(w, t);
  double negligible = square(tolerance_now(w)) * t->least_mass * t->inverse_mass *
                      (norm2(t->impulse) + square(t->least_mass) * p->search->negligible_speed2);
  if (!(norm2(sub(t->impulse, before)) > negligible) || t->fixed == FIXED_XYZ ||
      !is_own(w, t->particle))
    return;
  // With inertia an impulse swings about its answer, and hardly changes where it turns. So one
  // quiet round proves nothing.
  for (int32_t later = p->round + 1; later <= p->round + 2; later++)
    if (later < usual_iterations(&w->model)) p->unsettled[later] = w->state.clock->step + 1;
}

// Walls act next, and enter their own impulses. A plane of symmetry is a support: its impulse is a
// reaction, but the energy that it takes from a free node is contact's.
DEVICE void apply_impulses(const World *w, int32_t index) {
  const Touched *t = &w->patches.touching[index];
  w->state.velocity[t->node] = before_walls(w, t, 0);
}

// Once velocities are final: keeps what a particle's constraints hand on, and enters their work.
DEVICE void remember(const World *w, int32_t index, Subwarp lanes) {
  if (lanes.lane > 0) return;
  const Patches *p = &w->patches;
  const State *s = &w->state;
  const Touched *t = &p->touching[index];
  if (!is_own(w, t->particle)) return;
  Memory *memory = &p->memory[t->particle];
  double before = 0, after = 0, depth = p->motion[t->particle].depth;
  int32_t count = 0;
  for (int precedence = 0; precedence < PRECEDENCES; precedence++)
    FOR_EACH (slot, t->slots) {
      const Constraint *c = led_by(w, slot, precedence);
      if (!c) continue;
      const Vec3 u = velocity_across(w, c, SETTLED), last_u = velocity_across(w, c, LAST),
                 drag = tangential(c->impulse, c->normal);
      if (count++ < MAX_CARRIES) memory->carry[count - 1] = carry_over(w, c, last_u, u);
      if (c->kind == ON_ROUND) gauge_round(w, c);
      if (c->fitting)
        s->fit_work[t->particle] += dot(c->impulse, c->normal) * dot(add(last_u, u), c->normal) / 2;
      depth = rmax(depth, c->overlap);
      if (c->friction == 0) continue;
      before += dot(drag, last_u);
      after += dot(drag, u);
    }
  if (count > MAX_CARRIES) thin_out(w, t->slots, memory->carry), count = MAX_CARRIES;
  if (count) memory->step = s->clock->step + 1, memory->count = count;
  if (count && w->model.copies.own) atomic_max(&s->clock->next_carries, (uint64_t)count);

  const int32_t node = t->node;
  const Vec3 impulse = t->impulse, turned = sub(before_walls(w, t, s->mass[node]), pushed(w, t));
  const Push none = ZERO;
  if (w->model.rigid_count) w->rigids.push[node] = none;
  ContactLedger *ledger = &s->ledger[t->particle];
  record_force(s->clock, impulse, ledger);
  record_works(w, node, add_scaled(impulse, s->mass[node], turned), before, after, ledger);
  p->depth[t->particle] = depth;
  p->touched[t->particle] = depth > 0 || length(t->slots) > 0 || norm2(turned) > 0;
}

// Keeps the deepest overlap of the run, with where and when it was.
DEVICE void keep_overlap(const World *w) {
  const Search *s = w->patches.search;
  Clock *clock = w->state.clock;
  const uint64_t mask = (1 << PARTICLE_BITS) - 1;
  if (!s->depth) return;
  int32_t particle = (int32_t)(s->deepest_pair >> PARTICLE_BITS & mask),
          other = (int32_t)(s->deepest_pair & mask);
  DeepestOverlap deepest = {
      from_bits(s->depth),
      clock->time,
      w->patches.motion[particle].position,
      {w->model.particle_origin[particle] + 1, w->model.particle_origin[other] + 1}};
  clock->deepest = deepest;
}

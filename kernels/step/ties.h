// Ties between unlike meshes, by the mortar method. docs/ties.md describes it.
//
// A link has weights cᵢ that add up to 0, and the offset d = Σ cᵢ xᵢ spans the gap. With the spin ω
// that best fits its leading nodes, the relative velocity
//   u = Σ cᵢ vᵢ - ω × d,   ω = I⁻¹ Σ rᵢ × vᵢ,   I = Σ (rᵢ² - rᵢ ⊗ rᵢ),
// is zero in any rigid motion. An impulse goes back by the transpose, and so has neither a net
// force nor a net torque. The impulses are found by Jacobi's sweeps with Chebyshev's weights, and
// each node's mass is divided among its links as in contact. Every rank solves for all the links.
#pragma once

#include "contact/tied.h"
#include "contact/walls.h"
#include "debris.h"

#define TIE_REPAYMENT 0.3 // the part of its slip that a link takes back in one step
#define TIE_FORESIGHT 0.9 // the part of contact's last force that it counts on

typedef struct LinkStep {
  Vec3 offset, centre;  // d, and where the r are from
  Mat3 inverse_inertia; // I⁻¹
  Vec3 target;          // for u
  Vec3 impulse, change; // so far, and in the last round
  Vec3 twist;           // I⁻¹ (J × d)
  double mass;
} LinkStep;

// A node's owner fills this in and other ranks leave it zero, so that its doubles can be summed.
typedef struct TiedMotion {
  Vec3 position, prediction, last_velocity;
  Mat3 mobility;
  double inverse_mass; // 0 if it cannot move
  double lost;         // 1 if erosion has freed it
} TiedMotion;

typedef struct TiedPush {
  Vec3 velocity, impulse;
  double share;
} TiedPush;

#define FOR_TERMS(t, w, range)                                                                     \
  for (const LinkTerm *t = &(w)->model.term[(range).first]; t < &(w)->model.term[(range).end]; t++)

INLINE Range terms_of(const Link *link) {
  const Range all = {link->followers.first, link->leaders.end};
  return all;
}

// Contact and walls come after the ties, which would always be a step behind a lasting push.
DEVICE Vec3 foreseen_push(const World *w, int32_t node) {
  const int32_t particle = w->model.node_particle[node];
  Vec3 force = particle < 0 ? zero3() : w->state.ledger[particle].force;
  if (w->model.wall_count) force = add(force, w->state.wall_ledger[node].force);
  return scale(TIE_FORESIGHT * w->state.clock->kick, force);
}

DEVICE void read_tied_node(const World *w, int32_t index) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const int32_t node = m->tie_node[index].node;
  TiedMotion motion = ZERO;
  if (node >= 0) {
    const Freedom f = freedom_of(w, node, m->fixed[node]);
    motion.position = s->position[node];
    motion.last_velocity = s->last_velocity[node];
    motion.inverse_mass = f.fixed == FIXED_XYZ ? 0 : 1 / s->mass[node];
    motion.mobility = mat_scale(motion.inverse_mass, projector_of(f));
    motion.prediction = add_applied(s->velocity[node], motion.mobility, foreseen_push(w, node));
    if (m->has_erosion && s->standing[node] == 0) s->standing[node] = standing_part(w, node);
    motion.lost = m->has_erosion && s->standing[node] < 0 && rigid_of(m, node) < 0;
  }
  w->ties.motion[index] = motion;
}

DEVICE Vec3 lever_of(const World *w, const LinkTerm *t) {
  return sub(w->ties.motion[t->node].position, w->ties.step[t->link].centre);
}

INLINE Vec3 turned_a_little(Vec3 v, Vec3 angle) {
  const Quaternion none = {1, zero3()};
  return mat_apply(rotation_matrix(turned_by(none, angle)), v);
}

// A link goes with any node that erosion frees.
DEVICE void pose_link(const World *w, int32_t index) {
  const Link *link = &w->model.link[index];
  const TiedMotion *motion = w->ties.motion;
  const Clock *clock = w->state.clock;
  LinkState *s = &w->ties.state[index];
  LinkStep *step = &w->ties.step[index], fresh = ZERO;
  const Vec3 origin = motion[w->model.term[link->followers.first].node].position;
  FOR_TERMS (t, w, terms_of(link)) {
    s->broken |= motion[t->node].lost > 0 && fabs(t->weight) > 1e-3;
    fresh.offset = add_scaled(fresh.offset, t->weight, sub(motion[t->node].position, origin));
  }
  FOR_TERMS (t, w, link->leaders)
    fresh.centre = add(fresh.centre, sub(motion[t->node].position, origin));
  fresh.centre = add_scaled(origin, 1. / length(link->leaders), fresh.centre);
  *step = fresh;
  if (s->broken) return;
  Mat3 inertia = mat_diagonal(0);
  Vec3 momentum = zero3();
  FOR_TERMS (t, w, link->leaders) {
    const Vec3 r = lever_of(w, t);
    inertia = mat_add(inertia, point_inertia(r));
    momentum = add(momentum, cross(r, motion[t->node].last_velocity));
  }
  step->inverse_inertia = inverse(inertia);
  if (clock->step == 0) s->offset = step->offset, s->normal = link->normal;
  const Vec3 angle = scale(clock->last_step, mat_apply(step->inverse_inertia, momentum));
  s->offset = turned_a_little(s->offset, angle), s->normal = turned_a_little(s->normal, angle);
  step->target = scale(TIE_REPAYMENT / clock->next_step, sub(s->offset, step->offset));
}

DEVICE bool leads(const World *w, const LinkTerm *t) {
  return t - w->model.term >= w->model.link[t->link].leaders.first;
}

// No unit impulse of a link gives one of its nodes more than this.
DEVICE double term_bound(const World *w, const LinkTerm *t) {
  const LinkStep *step = &w->ties.step[t->link];
  if (w->ties.state[t->link].broken) return 0;
  const double turning2 = norm2(step->offset) * norm2(lever_of(w, t)) *
                          mat_dot(step->inverse_inertia, step->inverse_inertia);
  return fabs(t->weight) + (leads(w, t) ? sqrt(turning2) : 0);
}

DEVICE void share_tied_node(const World *w, int32_t index, Subwarp s) {
  double share = 0;
  FOR_LANE_OF (s, i, w->model.tie_node[index].incidence)
    share += term_bound(w, &w->model.term[w->model.tie_incidence[i]]);
  const TiedPush push = {w->ties.motion[index].prediction, zero3(), subwarp_sum(s, share)};
  if (s.lane == 0) w->ties.push[index] = push;
}

DEVICE double link_mass(const World *w, const Link *link, Subwarp s) {
  double mobility = 0;
  FOR_LANE_OF (s, i, terms_of(link)) {
    const LinkTerm *t = &w->model.term[i];
    const TiedMotion *motion = &w->ties.motion[t->node];
    const int32_t rigid = w->model.tie_node[t->node].rigid;
    mobility +=
        term_bound(w, t) * (rigid < 0 ? w->ties.push[t->node].share * motion->inverse_mass
                                      : point_mobility(w, rigid, motion->position, zero3()).across);
  }
  mobility = subwarp_sum(s, mobility);
  return mobility > 0 ? 1 / mobility : 0;
}

DEVICE Vec3 tied_velocity(const World *w, int32_t node) {
  const int32_t rigid = w->model.tie_node[node].rigid;
  return rigid < 0 ? w->ties.push[node].velocity
                   : rigid_velocity(w, rigid, w->ties.motion[node].position);
}

DEVICE void relax_link(const World *w, int32_t index, Subwarp s) {
  const Link *link = &w->model.link[index];
  LinkStep *step = &w->ties.step[index];
  if (w->ties.state[index].broken) return;
  const double mass = w->ties.round == 0 ? link_mass(w, link, s) : step->mass;
  Vec3 u = zero3(), momentum = zero3();
  FOR_LANE_OF (s, i, terms_of(link)) {
    const LinkTerm *t = &w->model.term[i];
    const Vec3 v = tied_velocity(w, t->node);
    u = add_scaled(u, t->weight, v);
    if (i >= link->leaders.first) momentum = add(momentum, cross(lever_of(w, t), v));
  }
  u = subwarp_sum3(s, u), momentum = subwarp_sum3(s, momentum);
  if (s.lane > 0) return;
  u = sub(u, cross(mat_apply(step->inverse_inertia, momentum), step->offset));
  step->change =
      add_scaled(scale(w->ties.inertia, step->change), w->ties.gain * mass, sub(step->target, u));
  step->impulse = add(step->impulse, step->change);
  step->twist = mat_apply(step->inverse_inertia, cross(step->impulse, step->offset));
  if (w->ties.round == 0) step->mass = mass;
}

DEVICE void pull_tied_node(const World *w, int32_t index, Subwarp s) {
  const TiedMotion *motion = &w->ties.motion[index];
  Vec3 impulse = zero3();
  FOR_LANE_OF (s, i, w->model.tie_node[index].incidence) {
    const LinkTerm *t = &w->model.term[w->model.tie_incidence[i]];
    const LinkStep *step = &w->ties.step[t->link];
    impulse = add_scaled(impulse, t->weight, step->impulse);
    if (leads(w, t))
      impulse = add(impulse, cross(step->twist, sub(motion->position, step->centre)));
  }
  impulse = subwarp_sum3(s, impulse);
  if (s.lane > 0) return;
  w->ties.push[index].impulse = impulse;
  w->ties.push[index].velocity = add_applied(motion->prediction, motion->mobility, impulse);
}

// It breaks after the step in which (tension / normal strength)² + (shear / shear strength)² is 1.
DEVICE void settle_link(const World *w, int32_t index) {
  const Link *link = &w->model.link[index];
  const Tie *tie = &w->model.tie[link->tie];
  LinkState *s = &w->ties.state[index];
  integrate_force(w->state.clock, w->ties.step[index].impulse, &s->force, &s->impulse);
  s->broken |= square(rmax(dot(s->force, s->normal), 0) * tie->per_normal_strength) +
                   norm2(tangential(s->force, s->normal)) * square(tie->per_shear_strength) >=
               square(link->area);
}

DEVICE void move_tied_node(const World *w, int32_t index) {
  const TieNode *own = &w->model.tie_node[index];
  if (own->node < 0) return;
  bool linked = false;
  FOR_EACH (i, own->incidence) linked |= !w->ties.state[link_of_incidence(w, i)].broken;
  w->ties.linked[own->node] = linked ? index + 1 : 0;
  w->state.velocity[own->node] = add_applied(
      w->state.velocity[own->node], w->ties.motion[index].mobility, w->ties.push[index].impulse);
}

// Once velocities are final.
DEVICE void record_tied_node(const World *w, int32_t index) {
  const int32_t node = w->model.tie_node[index].node;
  if (node < 0) return;
  record_impulse(w, node, w->ties.push[index].impulse, 0, 0, &w->ties.ledger[node]);
  add_to_gauge(w, body_owning(&w->model, node), index, w->ties.push[index].impulse);
}

// Which features may touch, and with what friction, where not everything meets everything.
#pragma once

#include "contact/tied.h"
#include "data.h"

// The particles of a node, an edge or a facet, of which the last may be repeated.
typedef struct {
  int32_t of[4];
} Particles;

INLINE Particles particles(int32_t a, int32_t b, int32_t c, int32_t d) {
  const Particles all = {{a, b, c, d}};
  return all;
}

INLINE Particles of_edge(int32_t a, int32_t b) { return particles(a, b, b, b); }

// The scopes of a feature's particles.
typedef Particles Scopes;

DEVICE Scopes scopes_of(const Model *m, Particles f) {
  if (!m->rule_count) return of_edge(0, 0);
  const int32_t *scope = m->particle_scope;
  return particles(scope[f.of[0]], scope[f.of[1]], scope[f.of[2]], scope[f.of[3]]);
}

DEVICE Range ends_of(const Model *m, int32_t scope) {
  const Range ends = {m->first_rule_end[scope], m->first_rule_end[scope + 1]};
  return ends;
}

DEVICE bool is_at_end(const Model *m, Scopes f, int32_t end) {
  bool all = true;
  UNROLL
  for (int i = 0; i < 4; i++) {
    if (!all || (i > 0 && f.of[i] == f.of[0])) continue;
    const Range ends = ends_of(m, f.of[i]);
    int32_t at = ends.first;
    for (int32_t count = length(ends); count > 1; count -= count / 2)
      at += m->rule_end[at + count / 2] <= end ? count / 2 : 0;
    all = length(ends) > 0 && m->rule_end[at] == end;
  }
  return all;
}

// The latest rule for the two, or the latest that has friction; or NULL. Only the rules of the one
// that has fewer are tried.
DEVICE const PairRule *rule_for(const Model *m, Scopes a, Scopes b, double time,
                                bool with_friction) {
  if (!m->rule_count) return NULL;
  const bool a_has_fewer = length(ends_of(m, a.of[0])) <= length(ends_of(m, b.of[0]));
  const Scopes few = a_has_fewer ? a : b, many = a_has_fewer ? b : a;
  const Range ends = ends_of(m, few.of[0]);
  for (int32_t i = ends.end - 1; i >= ends.first; i--) {
    const int32_t end = m->rule_end[i];
    const PairRule *rule = &m->rule[end / 2];
    if (rule->lapses && !is_open(rule->window, time)) continue;
    if ((!with_friction || rule->has_friction) && is_at_end(m, many, end ^ 1) &&
        is_at_end(m, few, end))
      return rule;
  }
  return NULL;
}

DEVICE bool rules_allow(const Model *m, Scopes a, Scopes b, double time) {
  if (!is_open(m->contact.window, time)) return false;
  const PairRule *rule = rule_for(m, a, b, time, false);
  return rule ? rule->touches == is_open(rule->window, time) : !m->contact.only_pairs;
}

DEVICE bool are_tied(const World *w, Particles a, Particles b) {
  const int32_t *node = w->model.particle_node;
  UNROLL
  for (int i = 0; i < 4; i++) {
    if (!w->ties.linked[node[a.of[i]]]) continue;
    UNROLL
    for (int k = 0; k < 4; k++)
      if (share_a_tie(w, node[a.of[i]], node[b.of[k]])) return true;
  }
  return false;
}

// The rigid body that has all of it, or -1.
DEVICE int32_t rigid_having(const Model *m, Particles f) {
  int32_t rigid = rigid_of(m, m->particle_node[f.of[0]]);
  UNROLL
  for (int i = 1; i < 4; i++) rigid = rigid_of(m, m->particle_node[f.of[i]]) == rigid ? rigid : -1;
  return rigid;
}

DEVICE bool may_touch(const World *w, Particles a, Particles b) {
  const Model *m = &w->model;
  if (!m->filters_contact) return true;
  if (m->tie_count && are_tied(w, a, b)) return false;
  if (m->rigid_body_count && rigid_having(m, a) >= 0 && rigid_having(m, a) == rigid_having(m, b))
    return false;
  return rules_allow(m, scopes_of(m, a), scopes_of(m, b), w->state.clock->time);
}

// What decides a feature's or a ball's friction.
typedef struct {
  Scopes scopes;
  int32_t friction_class;
} Finish;

DEVICE Finish finish_of(const Model *m, Particles f) {
  const Finish s = {scopes_of(m, f),
                    m->friction_count ? m->piece[m->particle_piece[f.of[0]]].friction_class : 0};
  return s;
}

INLINE Finish finish_of_ball(const Obstacle *ball) {
  const Finish s = {of_edge(ball->scope, ball->scope), ball->friction_class};
  return s;
}

DEVICE FrictionLaw friction_between(const World *w, Finish a, Finish b) {
  const Model *m = &w->model;
  const PairRule *rule = rule_for(m, a.scopes, b.scopes, w->state.clock->time, true);
  if (rule) return rule->friction;
  const uint64_t key = pair_key(a.friction_class, b.friction_class);
  const PairFriction *pair = m->friction;
  for (int32_t count = m->friction_count; count > 1; count -= count / 2)
    pair += pair[count / 2].key <= key ? count / 2 : 0;
  return m->friction_count && pair->key == key ? pair->law : m->contact.friction;
}

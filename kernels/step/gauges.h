// Fills the gauges from the nodes' forces, and reads them at the end of a step.
#pragma once

#include "loads.h"

enum { GAUGE_GROUP = BY_BACKEND(16, 2) }; // particles, which are summed before they are added

INLINE int32_t gauge_groups(const Model *m) {
  return (m->particle_count + GAUGE_GROUP - 1) / GAUGE_GROUP;
}

DEVICE void gauge_particles(const World *w, int32_t group) {
  const Model *m = &w->model;
  const double kick = w->state.clock->kick;
  int32_t body = -1, body_end = 0;
  Vec3 force = zero3();
  for (int32_t p = group * GAUGE_GROUP; p < imin((group + 1) * GAUGE_GROUP, m->particle_count);
       p++) {
    if (m->contact.method == CONTACT_PATCH ? !w->patches.touched[p] : w->state.interior[p])
      continue;
    const int32_t node = m->particle_node[p];
    if (node >= m->node_count) continue;
    if (node >= body_end) {
      if (body >= 0) add_to_gauge(w, body, group, scale(kick, force));
      body = body_owning(m, node), force = zero3();
      body_end = m->chunk[m->first_chunk[body + 1]].first_node;
    }
    force = add(force, w->state.ledger[p].force);
  }
  if (body >= 0) add_to_gauge(w, body, group, scale(kick, force));
}

DEVICE int32_t support_of_bundle(const Model *m, int32_t bundle) {
  int32_t support = 0;
  for (int32_t count = m->support_count; count > 1; count -= count / 2)
    support += m->first_bundle[support + count / 2] <= bundle ? count / 2 : 0;
  return support;
}

// The history needs the impulses so far, and the gauge this step's.
DEVICE void sum_reactions(const World *w, int32_t bundle) {
  const Model *m = &w->model;
  const SupportedNode *node = &m->supported[(int64_t)bundle * BUNDLE_NODES];
  Reaction sum = ZERO;
  for (int i = 0; i < BUNDLE_NODES; i++) {
    if (!node[i].axes) continue;
    const Reaction *own = &w->state.reaction[node[i].held];
    sum.force = add(sum.force, constrain(own->force, ~node[i].axes));
    sum.impulse = add(sum.impulse, constrain(own->impulse, ~node[i].axes));
  }
  w->output.bundle_sums[bundle] = sum.impulse;
  add_to_gauge(w, support_gauge(m, support_of_bundle(m, bundle)), bundle,
               scale(w->state.clock->kick, sum.force));
}

// The supports' bundles, and then the groups of particles.
DEVICE void fill_gauges(const World *w, int32_t item) {
  if (item < w->model.bundle_count)
    sum_reactions(w, item);
  else
    gauge_particles(w, item - w->model.bundle_count);
}

DEVICE Vec3 take_gauge(const World *w, int32_t gauge, Subwarp s) {
  const SumScales *scales = &w->model.scales;
  return scale(
      1 / scales->per_impulse,
      take_exact_vector(gauge_stripe(w, gauge, 0), scales->stripes, 3 * sizeof(ExactSum), s));
}

DEVICE void enter_gauge(const World *w, int32_t index, Vec3 impulse) {
  Gauge *gauge = &w->state.gauge[index];
  integrate_force(w->state.clock, impulse, &gauge->force, &gauge->impulse);
  if (norm(gauge->force) > gauge->peak)
    gauge->peak = norm(gauge->force), gauge->peak_time = w->state.clock->time;
}

DEVICE void read_gauge(const World *w, int32_t gauge, Subwarp s) {
  const Vec3 impulse = take_gauge(w, gauge, s);
  if (s.lane == 0) enter_gauge(w, gauge, impulse);
}

// Ranks add their impulses between these two.
DEVICE void offer_gauge(const World *w, int32_t gauge, Subwarp s) {
  const Vec3 impulse = take_gauge(w, gauge, s);
  if (s.lane == 0) w->state.gauged[gauge] = impulse;
}

DEVICE void read_summed_gauge(const World *w, int32_t gauge) {
  enter_gauge(w, gauge, w->state.gauged[gauge]);
}

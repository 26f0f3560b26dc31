// Gauges: the force on each body, wall, support and plane of symmetry, summed in every step, so
// that its peak does not depend on when history is written.
#pragma once

#include "math/exact_sum.h"
#include "world/world.h"

typedef struct Gauge {
  Vec3 force, impulse; // now, and so far
  double peak, peak_time;
} Gauge;

// The bodies' come first.
INLINE int32_t wall_gauge(const Model *m, int32_t wall) { return m->body_count + wall; }
INLINE int32_t support_gauge(const Model *m, int32_t support) {
  return wall_gauge(m, m->wall_count) + support;
}
INLINE int32_t plane_gauge(const Model *m, int32_t plane) {
  return support_gauge(m, m->support_count) + plane;
}

// The body whose chunks have one of the rank's own nodes.
DEVICE int32_t body_owning(const Model *m, int32_t node) {
  int32_t body = 0;
  for (int32_t count = m->body_count; count > 1; count -= count / 2)
    body += m->chunk[m->first_chunk[body + count / 2]].first_node <= node ? count / 2 : 0;
  return body;
}

DEVICE ExactSum *gauge_stripe(const World *w, int32_t gauge, int32_t stripe) {
  return &w->state.gauge_stripes[3 * ((int64_t)gauge * w->model.scales.stripes + stripe)];
}

// The item is the one that the thread is working on.
DEVICE void add_to_gauge(const World *w, int32_t gauge, int32_t item, Vec3 impulse) {
  const SumScales *scales = &w->model.scales;
  add_vector_exactly(gauge_stripe(w, gauge, stripe_for(item, scales->stripes)),
                     scale(scales->per_impulse, impulse));
}

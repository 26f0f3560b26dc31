// Where a cluster's elements find their numbers, and where their results go, on either backend.
#pragma once

#include "lanes.h"
#include "world/world.h"

DEVICE void report_cluster(const World *w, int32_t index, ClusterTotals totals) {
  const Cluster *cluster = &w->model.cluster[index];
  const Units *units = &w->model.units[cluster->body];
  w->state.cluster_energy[index] = units->energy * totals.energy;
  report_frequency(w->state.clock, units->frequency2 * totals.frequency2,
                   w->model.copies.first_element + cluster->first_element + totals.fastest);
}

// A slot's sum holds a force, and V ω² for each of its elements. A quarter of that is the corner's
// mass times its element's frequency².
INLINE Vec4 partial_of(const Units *units, Vec4 sum) {
  return vec4(scale(units->force, vector_part(sum)), units->force * units->per_length / 4 * sum[3]);
}

INLINE int32_t packs_in(const Cluster *cluster) {
  return (cluster->element_count + PACK - 1) / PACK;
}

INLINE int32_t corner_node(const Model *m, const Cluster *cluster, int32_t element, int corner) {
  const CornerPack *corners = &m->corners[cluster->first_pack + element / PACK];
  return m->slot[cluster->first_slot + corners->slot[corner][element % PACK]].node;
}

// The differences of a nodal array along an element's edges.
DEVICE Mat3 element_edges(const Model *m, const Cluster *cluster, int32_t element, const Vec3 *x) {
  return tet_edges(x[corner_node(m, cluster, element, 0)], x[corner_node(m, cluster, element, 1)],
                   x[corner_node(m, cluster, element, 2)], x[corner_node(m, cluster, element, 3)]);
}

// The first of a pack's rest shapes, as floats if the precision is mixed.
DEVICE void *shapes_of(const World *w, const Cluster *cluster, int32_t pack) {
  const State *s = &w->state;
  const bool stateful = cluster->first_state >= 0;
  const int64_t at =
      (int64_t)((stateful ? cluster->first_state / PACK : cluster->first_shape) + pack) *
      SHAPE_ROWS * PACK;
  if (w->model.mixed) return (stateful ? s->single_state_shape : s->single_shape) + at;
  return (stateful ? s->state_shape : s->shape) + at;
}

DEVICE ElementState state_of(const World *w, const Cluster *cluster) {
  const State *s = &w->state;
  const ElementState all = {s->yield,  s->plastic_strain, s->dissipated, s->temperature,
                            s->damage, s->energy,         s->failed};
  return state_after(all, imax(cluster->first_state, 0));
}

INLINE int32_t swept_count(const Model *m) {
  return m->copies.sweep ? m->copies.sweep_count : m->cluster_count;
}
INLINE int32_t swept_cluster(const Model *m, int32_t i) {
  return m->copies.sweep ? m->copies.sweep[i] : i;
}

// What goes into and comes out of a cluster's elements, on either backend.
//
// Stateless elements are computed in units that make their size, shear modulus and density about 1,
// so that floats have range enough whatever units the user chose.
#pragma once

#include "pack.h"
#include "tet.h"
#include "world/world.h"

typedef struct {
  double length, force, frequency2;
  double lambda; // in these units
} Units;

INLINE double per_length(const Cluster *cluster) {
  return cluster->first_state < 0 ? 1 / cluster->unit : 1;
}

DEVICE Units units_of(const World *w, const Cluster *cluster) {
  const Elastic *e = &w->model.material[cluster->body].elastic;
  double area = square(cluster->unit);
  Units elastic = {cluster->unit, e->mu * area, e->mu / (e->density * area), e->lambda / e->mu};
  Units users = {1, 1, 1, 0};
  return cluster->first_state < 0 ? elastic : users;
}

DEVICE void report_cluster(const World *w, int32_t index, Units units, ClusterTotals totals) {
  w->state.cluster_energy[index] = units.force * units.length * totals.energy;
  report_frequency(w->state.clock, units.frequency2 * totals.frequency2,
                   w->model.copies.first_element + w->model.cluster[index].first_element +
                       totals.fastest);
}

INLINE int32_t corner_node(const Model *m, const Cluster *cluster, int32_t element, int corner) {
  const CornerPack *corners = &m->corners[cluster->first_pack + element / PACK];
  return m->slot[cluster->first_slot + corners->slot[corner][element % PACK]].node;
}

INLINE RestShape rest_shape_in(const Model *m, const Cluster *cluster, int32_t element) {
  int32_t pack = cluster->first_shape + element / PACK, lane = element % PACK;
  if (cluster->single) {
    RestShape rest = PACKED_SHAPE(m->single_shape[pack], lane);
    return enlarged(rest, cluster->unit);
  }
  RestShape rest = PACKED_SHAPE(m->shape[pack], lane);
  return enlarged(rest, cluster->unit);
}

INLINE int32_t swept_count(const Model *m) {
  return m->copies.sweep ? m->copies.sweep_count : m->cluster_count;
}
INLINE int32_t swept_cluster(const Model *m, int32_t i) {
  return m->copies.sweep ? m->copies.sweep[i] : i;
}

// One element at a time and in double, outside the step: its state at the start, and its stress.
#pragma once

#include "stress.h"
#include "volume.h"

DEVICE RestShape load_shape(const World *w, const Cluster *cluster, int32_t element) {
  const void *pack = shapes_of(w, cluster, element / PACK);
  if (!w->model.mixed) return shape_at((const double *)pack, element % PACK);
  const float *row = (const float *)pack + element % PACK;
  RestShape rest = SHAPE_IN(row);
  return rest;
}

DEVICE void store_shape(const World *w, const Cluster *cluster, int32_t element, RestShape rest) {
  const Sym3 g = rest.metric;
  const double number[SHAPE_ROWS] = {g.xx, g.yy, g.zz, g.xy, g.yz, g.xz, rest.volume};
  void *pack = shapes_of(w, cluster, element / PACK);
  UNROLL
  for (int row = 0; row < SHAPE_ROWS; row++)
    if (w->model.mixed)
      ((float *)pack)[row * PACK + element % PACK] = (float)number[row];
    else
      ((double *)pack)[row * PACK + element % PACK] = number[row];
}

DEVICE Mat3 edges_in_units(const World *w, const Cluster *cluster, int32_t element) {
  return mat_scale(w->model.units[cluster->body].per_length,
                   element_edges(&w->model, cluster, element, w->state.position));
}

// One lane of each of a cluster's packs, spare or not.
DEVICE void start_elements(const World *w, int32_t item) {
  const Cluster *cluster = &w->model.cluster[item / PACK];
  const Material *m = &w->model.material[cluster->body];
  for (int32_t e = item % PACK; e < PACK * packs_in(cluster); e += PACK) {
    store_shape(w, cluster, e, rest_shape(edges_in_units(w, cluster, e)));
    if (is_metal(m))
      w->state.yield[cluster->first_state + e] = yield_stress(m, w->model.knot, 0, m->temperature);
    if (heats(m)) w->state.temperature[cluster->first_state + e] = m->temperature;
  }
}

#define RESPONSE_IF(name)                                                                          \
  if (m->kind == MATERIAL_##name) r = name##_response(units->lambda, rest, edges, g, log_j);

// Of an element that does not flow. The pressure is in its units.
INLINE Response elastic_response(const Material *m, const Units *units, RestShape rest, Mat3 edges,
                                 Pressure p) {
  const Geometry g = tet_geometry(edges);
  const double log_j = log_volume_ratio(rest.volume, g);
  Response r = ZERO;
  if (is_metal(m))
    r = metal_response(
        rest.volume, g,
        distortion_of(left_cauchy_green(edges, rest.metric), isochoric_factor(log_j)));
  HYPERELASTICS(RESPONSE_IF)
  return add_pressure(r, rest.volume, g,
                      add_logarithmic(p, units->stabilizer, density_ratio(rest.volume, g), log_j));
}

// No stress is stored. One that has eroded or inverted has none to show.
DEVICE Sym3 element_stress(const World *w, const Cluster *cluster, int32_t element) {
  const Material *m = &w->model.material[cluster->body];
  const Units *units = &w->model.units[cluster->body];
  const CornerPack *corners = &w->model.corners[cluster->first_pack + element / PACK];
  const Sym3 none = ZERO;
  if (m->erodes && w->state.eroded[cluster->first_state + element]) return none;
  Pressure p = ZERO;
  if (has_own_pressure(m)) p.value = own_pressure(w, cluster, element)[0];
  for (int c = 0; c < 4 && m->nodal_pressure; c++)
    p.value += slot_pressure(w, units, cluster->first_slot + corners->slot[c][element % PACK])[0];
  const Mat3 edges = edges_in_units(w, cluster, element);
  const Response r = elastic_response(m, units, load_shape(w, cluster, element), edges, p);
  return r.frequency2 < INFINITY ? cauchy_stress(edges, mat_scale(units->stress, r.force)) : none;
}

// The forces of a cluster's stateless elements, a pack at a time, in the precision of Real.
//
// Each stage is a loop of its own, which the compiler widens to any instruction set. In one loop
// the registers would spill, and the division and logarithm would stall the rest.
#pragma once

#include "element/elastic.h"
#include "packs.h"
#include "support/machine.h"

#ifdef SINGLE
typedef SingleShapePack Shapes;
#else
typedef ShapePack Shapes;
#endif

enum { GROUPS = PACK / 4, PACKS_AHEAD = 3 };

typedef struct {
  _Alignas(64) Real of[PACK];
} Lanes;

// The hardware's prefetcher cannot follow a pack's seven streams, so each pack asks for a later one
// a few lines at a time: one share for each group of four lanes that it gathers or scatters. They
// are asked for as used once, which leaves the shared cache to the nodes and to contact.
INLINE void prefetch_share(const Shapes *shape, size_t share) {
  enum { SHARE = sizeof *shape / (2 * GROUPS) };
  UNROLL
  for (size_t at = 0; at < SHARE; at += CACHE_LINE)
    __builtin_prefetch((const char *)(shape + PACKS_AHEAD) + SHARE * share + at, 0, 0);
}

// Turns edges into forces in place.
static void respond(Elastic material, const Shapes *restrict shape, PackedMatrix *restrict m,
                    Lanes *restrict frequency2) {
  PackedMatrix areas;
  Lanes inverse, area_norm2, log_j;
  FOR_LANES (lane) {
    Geometry g = tet_geometry(load_matrix(m, lane));
    store_matrix(&areas, lane, g.areas);
    inverse.of[lane] = g.inverse_determinant;
    area_norm2.of[lane] = g.area_norm2;
  }
  FOR_LANES (lane) log_j.of[lane] = log_volume_ratio(shape->volume[lane], inverse.of[lane]);
  FOR_LANES (lane) {
    Geometry g = {load_matrix(&areas, lane), inverse.of[lane], area_norm2.of[lane]};
    Response r = neo_hookean_at(material, (RestShape)PACKED_SHAPE(*shape, lane),
                                load_matrix(m, lane), g, log_j.of[lane]);
    store_matrix(m, lane, r.force);
    frequency2->of[lane] = r.frequency2;
  }
}

// Down the lanes, so that the order of the sum is the same at any SIMD width.
static void add_energy(Elastic material, const Shapes *restrict shape, int count,
                       const PackedMatrix *restrict edges, double *restrict sum) {
  Lanes energy;
  FOR_LANES (lane)
    energy.of[lane] = neo_hookean_energy(material, (RestShape)PACKED_SHAPE(*shape, lane),
                                         load_matrix(edges, lane));
  for (int lane = 0; lane < count; lane++) sum[lane] += energy.of[lane];
}

INLINE bool any_above(const Lanes *values, Real limit) {
  Real highest = limit;
#pragma omp simd reduction(max : highest)
  for (int lane = 0; lane < PACK; lane++) highest = rmax(values->of[lane], highest);
  return highest > limit;
}

static ClusterTotals elastic_forces(ClusterView view, const Shapes *shape, double lambda,
                                    bool with_energy) {
  const Elastic material = {1, (Real)lambda, 1};
  const CornerPack *corners = view.corners;
  ClusterTotals totals = {0};
  double energy[PACK] = {0};
  for (int32_t first = 0; first < view.count; first += PACK, shape++, corners++) {
    int count = imin(PACK, view.count - first);
    PackedMatrix m;
    Lanes frequency2;
    for (int c = 0; c < 4; c++) __builtin_prefetch(corners[PACKS_AHEAD].slot[c], 0, 0);
    for (size_t group = 0; group < GROUPS; group++) {
      prefetch_share(shape, group);
      gather_edges(corners, 4 * group, view.position, &m);
    }
    if (with_energy) add_energy(material, shape, count, &m, energy);
    respond(material, shape, &m, &frequency2);
    clear_spare_lanes(&m, count);
    for (size_t group = 0; group < GROUPS; group++) {
      prefetch_share(shape, GROUPS + group);
      scatter_forces(corners, 4 * group, &m, view.force);
    }
    if (!any_above(&frequency2, (Real)totals.frequency2)) continue;
    for (int lane = 0; lane < count; lane++)
      note_frequency(&totals, frequency2.of[lane], first + lane);
  }
  for (int lane = 0; lane < PACK; lane++) totals.energy += energy[lane];
  return totals;
}

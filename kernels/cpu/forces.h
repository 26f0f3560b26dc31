// The forces of a cluster's elements, a pack at a time, in the precision of Real.
#pragma once

#include "element/hex_forces.h"
#include "packs.h"
#include "support/machine.h"

enum { GROUPS = PACK / 4, PACKS_AHEAD = 3, SHAPE_SIZE = SHAPE_ROWS * PACK };

// The hardware's prefetcher cannot follow a pack's seven streams, so each pack asks for a later one
// a few lines at a time: one share for each group of four lanes that it gathers or scatters. They
// are asked for as used once, which leaves the shared cache to the nodes and to contact.
INLINE void prefetch_share(const Real *shape, size_t share) {
  enum { SHARE = SHAPE_SIZE * sizeof(Real) / (2 * GROUPS) };
  UNROLL
  for (size_t at = 0; at < SHARE; at += CACHE_LINE)
    __builtin_prefetch(
        (const char *)(shape + (size_t)PACKS_AHEAD * SHAPE_SIZE) + SHARE * share + at, 0, 0);
}

INLINE uint32_t dead_lanes(const ClusterView *view, int32_t first) {
  uint32_t dead = view->count - first < PACK ? ~0U << (view->count - first) : 0;
  if (view->eroded && any_flag(&view->eroded[first]))
    for (int lane = 0; lane < PACK; lane++) dead |= (uint32_t)view->eroded[first + lane] << lane;
  return dead;
}

INLINE void gather_pressures(const ClusterView *view, const CornerPack *corners, int32_t first,
                             PackedPressure *pressure) {
  for (size_t lane = 0; lane < PACK; lane += 4) {
    Vec4 q[4];
    UNROLL
    for (size_t i = 0; i < 4; i++)
      q[i] = view->material->nodal_pressure ? corner_sum_of(corners, lane + i, view->pressure)
                                            : view->pressure[(size_t)first + lane + i];
    set_pressures(q, lane, pressure);
  }
}

INLINE void note_fastest(const Real frequency2[PACK], int32_t first, ClusterTotals *totals) {
  PackedReal packed;
  FOR_LANES (lane) set_Real(&packed, lane, frequency2[lane]);
  if (!any_above(&packed, (Real)totals->frequency2)) return;
  for (int lane = 0; lane < PACK; lane++)
    if (frequency2[lane] > totals->frequency2)
      totals->frequency2 = frequency2[lane], totals->fastest = first + lane;
}

INLINE Elements pack_at(const ClusterView *view, int32_t first) {
  const bool hexes = view->hex_shape;
  return (Elements){view->material,
                    view->units,
                    view->knots,
                    (Real *)view->shape + (size_t)first * SHAPE_ROWS,
                    state_after(view->state, first),
                    dead_lanes(view, first),
                    view->step,
                    hexes ? (Real *)view->hex_shape + (size_t)first * HEX_ROWS : NULL,
                    hexes ? hex_state_after(view->hex, first) : view->hex,
                    true};
}

// Energies are added down the lanes, so that the order of the sum is the same at any SIMD width.
static ClusterTotals tet_forces(const ClusterView *view) {
  const bool with_energy = view->recording || keeps_energy(view->material);
  const CornerPack *corners = view->corners;
  ClusterTotals totals = {0};
  double energies[PACK] = {0};
  Stages stages;
  if (!view->pressure) stages.pressure = (PackedPressure){0};
  for (int32_t first = 0; first < view->count; first += PACK, corners++) {
    const Elements e = pack_at(view, first);
    PackedMat3 edges, motion;
    PackedResponse response;
    PackedReal energy;
    for (int c = 0; c < 4; c++) __builtin_prefetch(corners[PACKS_AHEAD].slot[c], 0, 0);
    for (size_t group = 0; group < GROUPS; group++) {
      prefetch_share(e.shape, group);
#ifndef SINGLE
      gather_edges(corners, 4 * group, view->position, &edges);
#endif
    }
#ifdef SINGLE
    VARIANT(stretch_tets)(view, first, edges.field, stages.stretch.field);
#endif
    if (view->pressure) gather_pressures(view, corners, first, &stages.pressure);
    if (view->motion) {
      for (size_t lane = 0; lane < PACK; lane += 4)
        gather_edges(corners, lane, view->motion, &motion);
      respond_to_motion(&e, &edges, &motion, &stages, &response);
    } else {
      respond(&e, &edges, &stages, &response, &energy, with_energy);
      note_fastest(response.field[FIELDS_OF(Response) - 1], first, &totals);
      if (view->recording)
        FOR_LANES (lane) energies[lane] += get_Real(&energy, lane);
    }
    for (size_t group = 0; group < GROUPS; group++) {
      prefetch_share(e.shape, GROUPS + group);
      scatter_forces(corners, 4 * group, &response, &e.shape[(size_t)METRIC_ROWS * PACK],
                     view->sum);
    }
  }
  for (int lane = 0; lane < PACK; lane++) totals.energy += energies[lane];
  return totals;
}

// The next pack's, into the second cache, since the first is full.
INLINE void prefetch_hexes(const Elements *e, size_t share) {
  enum { SHARE = EOS_WORK_ROW * PACK * sizeof(Real) / (2 * GROUPS) };
  prefetch_share(e->shape, share);
  UNROLL
  for (size_t at = 0; at < SHARE; at += CACHE_LINE)
    __builtin_prefetch((const char *)(e->hex_shape + (size_t)HEX_ROWS * PACK) + SHARE * share + at,
                       0, 2);
}

static ClusterTotals hex_forces(const ClusterView *view) {
  const bool with_energy = view->recording || keeps_energy(view->material);
  const CornerPack *corners = view->corners;
  ClusterTotals totals = {0};
  double energies[PACK] = {0}, hourglass[PACK] = {0};
  HexStages stages;
  for (int32_t first = 0; first < view->count; first += PACK, corners += 2) {
    const Elements e = pack_at(view, first);
    PackedModes motion;
    Hexes hexes;
    for (size_t group = 0; group < GROUPS; group++) {
      prefetch_hexes(&e, group);
#ifndef SINGLE
      gather_modes(corners, 4 * group, view->position, hexes.modes.field);
#endif
    }
#ifdef SINGLE
    VARIANT(stretch_hexes)
    (view, first, hexes.modes.field, stages.centre.stretch.field, stages.stretch.field);
#endif
    if (view->motion) {
      for (size_t lane = 0; lane < PACK; lane += 4)
        gather_modes(corners, lane, view->motion, motion.field);
      respond_to_hex_motion(&e, &motion, &stages, &hexes);
    } else {
      respond_as_hex(&e, &stages, &hexes, with_energy, false);
      note_fastest(hexes.frequency2.field[0], first, &totals);
      if (view->recording)
        FOR_LANES (lane) {
          energies[lane] += get_Real(&hexes.energy, lane);
          hourglass[lane] += get_Real(&hexes.hourglass_energy, lane);
        }
    }
    for (size_t group = 0; group < GROUPS; group++) {
      prefetch_hexes(&e, GROUPS + group);
      scatter_modes(corners, 4 * group, hexes.modes.field, hexes.frequency2.field[0],
                    &e.shape[(size_t)METRIC_ROWS * PACK], view->sum);
    }
  }
  for (int lane = 0; lane < PACK; lane++)
    totals.energy += energies[lane], totals.hourglass_energy += hourglass[lane];
  return totals;
}

static ClusterTotals cluster_forces(const ClusterView *view) {
  return view->hex_shape ? hex_forces(view) : tet_forces(view);
}

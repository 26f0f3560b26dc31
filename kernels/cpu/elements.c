// The sweeps over elements, a cluster to a thread, which works on its own copy of the cluster's
// nodes.
#include "loops.h"
#include "packs.h"

enum { MAX_SLOTS = 4 * CPU_CLUSTER_SIZE };

INLINE void load_slots(const World *w, const Cluster *cluster, const Vec3 *nodal, double factor,
                       Vec4 *copy) {
  const Slot *slot = &w->model.slot[cluster->first_slot];
  for (int32_t s = 0; s < cluster->slot_count; s++) copy[s] = factor * vec4(nodal[slot[s].node], 0);
}

INLINE void load_pressures(const World *w, const Cluster *cluster, Vec4 *copy) {
  const int32_t *volume = &w->model.slot_volume[cluster->first_slot], count = cluster->slot_count;
  const Units units = w->model.units[cluster->part];
  for (int32_t s = 0; s < count; s++) {
    __builtin_prefetch(&w->state.nodal[volume[imin(s + 32, count - 1)]].pressure);
    copy[s] = slot_pressure(w, &units, cluster->first_slot + s);
  }
}

// Most packs have nothing to settle.
INLINE bool is_plain(const World *w, const Cluster *cluster, int32_t first,
                     const PackedReal *volume) {
  const Material *m = &w->model.material[cluster->part];
  if (has_own_pressure(m) || has_eos(m) || has_voids(m)) return false;
  if (!m->erodes) return true;
  PackedReal inversion;
  FOR_LANES (lane) set_Real(&inversion, lane, get_Real(volume, lane) <= 0 ? 1 : 0);
  return !any_flag(&w->state.eroded[cluster->first_state + first]) &&
         !any_flag(&w->state.failed[cluster->first_state + first]) && !any_above(&inversion, 0);
}

INLINE void measure_pack(const CornerPack *corners, const Vec4 *position, const Vec4 *motion,
                         PackedReal *volume, PackedReal *gradient2) {
  PackedMat3 edges, change;
  for (size_t lane = 0; lane < PACK; lane += 4) gather_edges(corners, lane, position, &edges);
  if (motion) {
    for (size_t lane = 0; lane < PACK; lane += 4) gather_edges(corners, lane, motion, &change);
    FOR_LANES (lane)
      set_Real(volume, lane, volume_change(get_Mat3(&edges, lane), get_Mat3(&change, lane)));
    return;
  }
  FOR_LANES (lane) {
    set_Real(volume, lane, tet_volume(get_Mat3(&edges, lane)));
    set_Real(gradient2, lane, gradient_norm2(tet_geometry(get_Mat3(&edges, lane))));
  }
}

INLINE void cluster_volumes(const World *w, const Cluster *cluster, bool probing) {
  const Material *m = &w->model.material[cluster->part];
  if (!needs_volumes(m, probing)) return;
  const CornerPack *corners = &w->model.corners[cluster->first_pack];
  Vec4 position[MAX_SLOTS], motion[MAX_SLOTS], sum[MAX_SLOTS];
  load_slots(w, cluster, w->state.position, 1, position);
  if (probing) load_slots(w, cluster, w->lanczos.vector, 1, motion);
  memset(sum, 0, (size_t)cluster->slot_count * sizeof *sum);
  for (int32_t first = 0; first < cluster->element_count; first += PACK, corners++) {
    PackedReal volumes, gradients;
    measure_pack(corners, position, probing ? motion : NULL, &volumes, &gradients);
    const bool plain =
        probing ? !m->erodes && m->nodal_pressure : is_plain(w, cluster, first, &volumes);
    for (int lane = 0; lane < imin(PACK, cluster->element_count - first); lane++) {
      const double volume = get_Real(&volumes, lane),
                   gradient2 = probing ? 0 : get_Real(&gradients, lane);
      const Vec4 share = plain     ? vec4(vec3(volume, 0, 0), gradient2)
                         : probing ? settle_probed_share(w, cluster, first + lane, volume)
                                   : settle_share(w, cluster, first + lane, volume, gradient2,
                                                  has_own_pressure(m));
      UNROLL
      for (int c = 0; c < 4; c++) {
        Vec4 *own = &sum[corners->slot[c][lane]];
        *own = probing ? *own + share : add_keeping_max(*own, share);
      }
    }
  }
  const Slot *slot = &w->model.slot[cluster->first_slot];
  for (int32_t s = 0; s < cluster->slot_count && m->nodal_pressure; s++)
    w->state.partial[slot[s].partial] = sum[s];
}

static void cluster_forces(const World *w, int32_t index, bool probing) {
  const Cluster *cluster = &w->model.cluster[index];
  const Material *m = &w->model.material[cluster->part];
  if (cluster->is_rigid) return;
  const Units units = w->model.units[cluster->part];
  Vec4 position[MAX_SLOTS], motion[MAX_SLOTS], pressure[MAX_SLOTS], sum[MAX_SLOTS];
  load_slots(w, cluster, w->state.position, units.per_length, position);
  if (probing) load_slots(w, cluster, w->lanczos.vector, units.per_length, motion);
  memset(sum, 0, (size_t)cluster->slot_count * sizeof *sum);
  if (m->nodal_pressure)
    load_pressures(w, cluster, pressure);
  else if (has_own_pressure(m))
    for (int32_t e = 0; e < PACK * packs_in(cluster); e++)
      pressure[e] = own_pressure(w, cluster, e);
  const ClusterView view = {.count = cluster->element_count,
                            .corners = &w->model.corners[cluster->first_pack],
                            .position = position,
                            .motion = probing ? motion : NULL,
                            .pressure = has_pressure(m) && !m->hex ? pressure : NULL,
                            .sum = sum,
                            .material = m,
                            .units = &units,
                            .knots = w->model.knot,
                            .shape = shapes_of(w, cluster, 0),
                            .tails = tails_of(w, cluster, 0),
                            .state = state_of(w, cluster),
                            .eroded = m->erodes ? &w->state.eroded[cluster->first_state] : NULL,
                            .step = step_for(w, probing),
                            .recording = recording(w),
                            .hex_shape = m->hex ? hex_shapes_of(w, cluster, 0) : NULL,
                            .hex = m->hex ? hex_state_of(w, cluster) : (HexState){0}};
  const ClusterTotals totals =
      (w->model.mixed ? VARIANT(forces_single) : VARIANT(forces_double))(&view);
  if (!probing) report_cluster(w, index, totals);
  const Slot *slot = &w->model.slot[cluster->first_slot];
  for (int32_t s = 0; s < cluster->slot_count; s++)
    w->state.partial[slot[s].partial] = partial_of(&units, sum[s]);
}

#define DEFINE_SWEEP(name, ...)                                                                    \
  static void name##_range(const void *context, int32_t begin, int32_t end) {                      \
    const World world = *(const World *)context, *w = &world;                                      \
    for (int32_t i = begin; i < end; i++) {                                                        \
      const int32_t index = swept_cluster(&w->model, i);                                           \
      __VA_ARGS__;                                                                                 \
    }                                                                                              \
  }                                                                                                \
  void VARIANT(name)(const World *w, const Workers *workers) {                                     \
    for_items(w, workers, name##_range, running(w) * swept_count(&w->model));                      \
  }

DEFINE_SWEEP(element_volumes, cluster_volumes(w, &w->model.cluster[index], false))
DEFINE_SWEEP(probe_volumes, cluster_volumes(w, &w->model.cluster[index], true))
DEFINE_SWEEP(element_forces, cluster_forces(w, index, false))
DEFINE_SWEEP(probe_forces, cluster_forces(w, index, true))

// The forces of tets, and the passes that launch them and the hexes'.
#include "forces.cuh"

constexpr int THREADS = CLUSTER_THREADS<TET_CORNERS>;
using TetThread = ClusterThread<TET_CORNERS>;

template <int Size>
DEVICE Vec4 element_pressure(const World *w, const Material *m, TetThread &t, Vec4 fetched) {
  if (!m->nodal_pressure)
    return has_pressure(m) && t.has_element ? own_pressure(w, &t.cluster, t.thread) : zero4();
  Vec4 p[4];
  t.gather<Size>(
      fetched,
      [&](int slot, int32_t) {
        return slot_pressure(w, &w->model.units[t.cluster.part], t.cluster.first_slot + slot);
      },
      p);
  return (p[0] + p[1]) + (p[2] + p[3]);
}

template <typename P, Sweep sweep> DEVICE void cluster_forces(const World *w, CornerOrders orders) {
  using R = typename P::Real;
  __shared__ SharedSlots shared;
  TetThread t(w->model, swept_cluster(&w->model, blockIdx.x), orders, shared);
  if (!running(w) || !t.is_mine) return;
  const Material *m = &w->model.material[t.cluster.part];
  const Units *units = &w->model.units[t.cluster.part];
  const bool alive = is_alive<sweep>(w, t);
  auto e = own_element<P, sweep>(w, t);
  const Vec4 fetched = sweep != ELASTIC && m->nodal_pressure && t.has_slot
                           ? slot_pressure(w, units, t.cluster.first_slot + t.thread)
                           : zero4();
  constexpr bool finds_volume = IS_MIXED<P> && sweep == ELASTIC;
  R volume = alive && !finds_volume ? e.shape[METRIC_ROWS * PACK] : 0;
  const Mat3 whole = t.shape_of(w->state.position, units->per_length);
  const auto edges = rounded<P>(whole);

  typename P::Stages stages;
  [[maybe_unused]] R rows[SHAPE_ROWS * PACK]; // only one lane is used, and it stays in registers
  if constexpr (finds_volume) {
    if (alive) {
      const Sym3 metric = whole_metric(e.shape, own_tails(w, t));
      const double per_volume = per_volume_of(metric);
      stages.stretch = rounded_stretch(tet_stretch(whole, metric, per_volume));
      single::store_metric(rows, 0, single::shape_at(e.shape, 0).metric);
      rows[METRIC_ROWS * PACK] = volume = 1 / R(per_volume);
    }
    e.shape = rows;
  } else if constexpr (IS_MIXED<P>) {
    if (alive) {
      const RestShape rest = whole_shape(e.shape, own_tails(w, t));
      stages.stretch = rounded_stretch(tet_stretch(whole, rest.metric, 1 / rest.volume));
    }
  }
  typename P::PackedResponse response = {};
  typename P::PackedReal energy = {};
  const bool with_energy = w->state.clock->recording || (sweep != ELASTIC && keeps_energy(m));
  if constexpr (sweep != ELASTIC) {
    const Vec4 p = element_pressure<(is_probing(sweep) ? 4 : 3)>(w, m, t, fetched);
    stages.pressure = {{R(p[0]), R(p[1]), R(p[2]), R(p[3])}};
  }
  if constexpr (is_probing(sweep)) {
    const auto motion = rounded<P>(t.shape_of(w->lanczos.vector, units->per_length));
    if (alive) respond_to_motion(&e, &edges, &motion, &stages, &response);
  } else if (alive) {
    if constexpr (sweep == ELASTIC)
      respond_as_hyperelastic(&e, &edges, &stages, &response, &energy, with_energy);
    else
      respond(&e, &edges, &stages, &response, &energy, with_energy);
  }

  const auto &r = response.whole;
  const Mat3 force = mat3(in_double(r.force.x), in_double(r.force.y), in_double(r.force.z));
  const double stiffness = volume * r.frequency2;
  finish_cluster<sweep>(w, t,
                        {vec4(scale(-1, column_sum(force)), stiffness), vec4(force.x, stiffness),
                         vec4(force.y, stiffness), vec4(force.z, stiffness)},
                        {energy.whole, 0, r.frequency2, t.thread});
}

// A metal spills a few registers so that two blocks fit on a multiprocessor.
template <typename P, Sweep sweep>
__global__ void __launch_bounds__(THREADS, sweep == ELASTIC    ? 3
                                           : is_general(sweep) ? 1
                                                               : 2)
    element_forces_kernel(WORLD_ARGUMENT, CornerOrders orders) {
  cluster_forces<P, sweep>(&world, orders);
}

static void sweep_elements(Cuda *cuda, const World *w, bool probing, cudaStream_t stream) {
  const Sweep sweep = sweep_for(w->model, probing);
  sweep_clusters<TET_CORNERS>(w->model.mixed ? KERNEL_FOR(element_forces_kernel, Single, sweep)
                                             : KERNEL_FOR(element_forces_kernel, Double, sweep),
                              cuda, w, stream);
  hex_forces(cuda, w, sweep, stream);
}

void element_forces(Cuda *cuda, const World *w, cudaStream_t stream) {
  sweep_elements(cuda, w, false, stream);
}

void probe_forces(Cuda *cuda, const World *w, cudaStream_t stream) {
  sweep_elements(cuda, w, true, stream);
}

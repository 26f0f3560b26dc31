// Element forces, a block to a cluster and a thread to an element.
#include "cluster.cuh"
#include "single.cuh"

#include <cub/block/block_reduce.cuh>

// The types of one precision, by which the element's functions are found.
#define PRECISION(Name, space)                                                                     \
  struct Name {                                                                                    \
    using Real = space::Real;                                                                      \
    using Material = space::Material;                                                              \
    using Elements = space::Elements;                                                              \
    using Stages = space::Stages;                                                                  \
    using PackedReal = space::PackedReal;                                                          \
    using PackedMat3 = space::PackedMat3;                                                          \
    using PackedResponse = space::PackedResponse;                                                  \
  }
PRECISION(Double, );
PRECISION(Single, single);

// A model of elastic elements alone gets a kernel that needs fewer registers.
enum Sweep { ELASTIC, STATEFUL, PROBING };

struct MergeTotals {
  __device__ ClusterTotals operator()(const ClusterTotals &a, const ClusterTotals &b) const {
    const ClusterTotals &top = b.frequency2 > a.frequency2 ? b : a;
    return {a.energy + b.energy, top.frequency2, top.fastest};
  }
};

template <typename P> DEVICE typename P::PackedMat3 rounded(const Mat3 &m) {
  using R = typename P::Real;
  return {{{R(m.x.x), R(m.x.y), R(m.x.z)},
           {R(m.y.x), R(m.y.y), R(m.y.z)},
           {R(m.z.x), R(m.z.y), R(m.z.z)}}};
}

template <typename Vector> DEVICE Vec3 in_double(Vector v) { return vec3(v.x, v.y, v.z); }

template <int Size>
DEVICE Vec4 element_pressure(const World *w, const Material *m, ClusterThread &t, Vec4 fetched) {
  if (!m->nodal_pressure)
    return has_pressure(m) && t.has_element ? own_pressure(w, &t.cluster, t.thread) : zero4();
  Vec4 p[4];
  t.gather<Size>(
      fetched,
      [&](int slot, int32_t) {
        return slot_pressure(w, &w->model.units[t.cluster.body], t.cluster.first_slot + slot);
      },
      p);
  return (p[0] + p[1]) + (p[2] + p[3]);
}

template <typename P, Sweep sweep> DEVICE void cluster_forces(const World *w, CornerOrders orders) {
  using R = typename P::Real;
  using Reduce = cub::BlockReduce<ClusterTotals, CLUSTER_THREADS>;
  __shared__ Reduce::TempStorage space;
  __shared__ SharedSlots shared;

  const int32_t index = swept_cluster(&w->model, blockIdx.x);
  ClusterThread t(w->model, index, orders, shared);
  if (!running(w)) return;
  const Material *m = &w->model.material[t.cluster.body];
  const Units *units = &w->model.units[t.cluster.body];
  const bool alive = t.has_element && !(sweep != ELASTIC && m->erodes &&
                                        w->state.eroded[t.cluster.first_state + t.thread]);
  const typename P::Elements e = {reinterpret_cast<const typename P::Material *>(m),
                                  units,
                                  w->model.knot,
                                  (R *)shapes_of(w, &t.cluster, t.thread / PACK) + t.thread % PACK,
                                  state_after(state_of(w, &t.cluster), t.thread),
                                  0,
                                  w->state.clock->last_step};
  const Vec4 fetched = sweep != ELASTIC && m->nodal_pressure && t.has_slot
                           ? slot_pressure(w, units, t.cluster.first_slot + t.thread)
                           : zero4();
  const R volume = alive ? e.shape[METRIC_ROWS * PACK] : 0;
  const auto edges = rounded<P>(t.edges_of(w->state.position, units->per_length));

  typename P::Stages stages;
  typename P::PackedResponse response = {};
  typename P::PackedReal energy = {};
  const bool with_energy = w->state.clock->recording || (sweep == STATEFUL && keeps_energy(m));
  if constexpr (sweep != ELASTIC) {
    const Vec4 p = element_pressure<(sweep == PROBING ? 4 : 3)>(w, m, t, fetched);
    stages.pressure = {{R(p[0]), R(p[1]), R(p[2]), R(p[3])}};
  }
  if constexpr (sweep == PROBING) {
    const auto motion = rounded<P>(t.edges_of(w->lanczos.vector, units->per_length));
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
  t.scatter(
      {vec4(scale(-1, column_sum(force)), stiffness), vec4(force.x, stiffness),
       vec4(force.y, stiffness), vec4(force.z, stiffness)},
      [](Vec4 a, Vec4 b) { return a + b; },
      [=](int32_t partial, Vec4 sum) { w->state.partial[partial] = partial_of(units, sum); });
  if constexpr (sweep != PROBING) {
    const ClusterTotals totals =
        Reduce(space).Reduce(ClusterTotals{energy.whole, r.frequency2, t.thread}, MergeTotals());
    if (t.thread == 0) report_cluster(w, index, totals);
  }
}

// A metal spills a few registers so that two blocks fit on a multiprocessor.
template <typename P, Sweep sweep>
__global__ void __launch_bounds__(CLUSTER_THREADS, sweep == ELASTIC ? 3 : 2)
    element_forces_kernel(WORLD_ARGUMENT, CornerOrders orders) {
  cluster_forces<P, sweep>(&world, orders);
}

template <typename P>
__global__ void __launch_bounds__(CLUSTER_THREADS, 2)
    probe_forces_kernel(WORLD_ARGUMENT, CornerOrders orders) {
  cluster_forces<P, PROBING>(&world, orders);
}

template <typename P> static auto forces_kernel_for(const Model &m) {
  return m.has_element_state ? element_forces_kernel<P, STATEFUL>
                             : element_forces_kernel<P, ELASTIC>;
}

void element_forces(Cuda *cuda, const World *w, cudaStream_t stream) {
  sweep_clusters(w->model.mixed ? forces_kernel_for<Single>(w->model)
                                : forces_kernel_for<Double>(w->model),
                 cuda, w, stream);
}

void probe_forces(Cuda *cuda, const World *w, cudaStream_t stream) {
  sweep_clusters(w->model.mixed ? probe_forces_kernel<Single> : probe_forces_kernel<Double>, cuda,
                 w, stream);
}

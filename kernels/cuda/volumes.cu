// Tets' volumes, and their shares of their nodes', a block to a cluster.
#include "cluster.cuh"

// Tets with pressures of their own take a kernel that needs more registers.
template <bool Probing, bool OwnPressures>
__global__ void __launch_bounds__(CLUSTER_THREADS<TET_CORNERS>, OwnPressures ? 2 : 4)
    element_volumes_kernel(WORLD_ARGUMENT, CornerOrders orders) {
  __shared__ SharedSlots shared;
  const World *w = &world;
  ClusterThread<TET_CORNERS> t(w->model, swept_cluster(&w->model, blockIdx.x), orders, shared);
  const Material *m = &w->model.material[t.cluster.part];
  if (!running(w) || !needs_volumes(m, Probing)) return;
  const Mat3 edges = t.shape_of(w->state.position, 1);
  Vec4 share = zero4();
  if constexpr (Probing) {
    const Mat3 motion = t.shape_of(w->lanczos.vector, 1);
    if (t.has_element)
      share = settle_probed_share(w, &t.cluster, t.thread, volume_change(edges, motion));
  } else if (t.has_element) {
    share = settle_share(w, &t.cluster, t.thread, tet_volume(edges),
                         gradient_norm2(tet_geometry(edges)), OwnPressures && has_own_pressure(m));
  }
  if (!m->nodal_pressure) return;
  t.scatter(
      {share, share, share, share}, [](Vec4 a, Vec4 b) { return add_keeping_max(a, b); },
      [=](int32_t partial, Vec4 sum) { w->state.partial[partial] = sum; });
}

void element_volumes(Cuda *cuda, const World *w, cudaStream_t stream) {
  sweep_clusters<TET_CORNERS>(w->model.has_own_pressure ? element_volumes_kernel<false, true>
                                                        : element_volumes_kernel<false, false>,
                              cuda, w, stream);
}

void probe_volumes(Cuda *cuda, const World *w, cudaStream_t stream) {
  sweep_clusters<TET_CORNERS>(element_volumes_kernel<true, false>, cuda, w, stream);
}

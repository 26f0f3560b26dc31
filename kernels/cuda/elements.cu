// Element forces, a block to a cluster and a thread to an element.
//
// Each element leaves its corner forces in shared memory in order of slot, and a thread then adds
// each slot's run. The order of every sum is fixed, and there are no floating-point atomics.
#include "device.cuh"

#include <cub/block/block_reduce.cuh>

constexpr int THREADS = CUDA_CLUSTER_SIZE;

struct ClusterTotals {
  double energy, frequency2;
  int32_t fastest;
};

struct MergeTotals {
  __device__ ClusterTotals operator()(const ClusterTotals &a, const ClusterTotals &b) const {
    const ClusterTotals &top = b.frequency2 > a.frequency2 ? b : a;
    return {a.energy + b.energy, top.frequency2, top.fastest};
  }
};

__global__ void __launch_bounds__(THREADS)
    element_forces_kernel(WORLD_ARGUMENT, const PackRanks *ranks, const uint16_t *slot_ends) {
  using Reduce = cub::BlockReduce<ClusterTotals, THREADS>;
  __shared__ Reduce::TempStorage space;
  __shared__ Vec3 shared[4 * THREADS]; // the slots' positions, and then the corners' forces
  if (!running(&world)) return;
  const Model &m = world.model;
  const Cluster cluster = m.cluster[blockIdx.x];
  const Slot *slot = &m.slot[cluster.first_slot];
  const int thread = threadIdx.x, lane = thread % PACK;
  const int32_t pack = cluster.first_pack + thread / PACK;
  const bool busy = thread < cluster.element_count;

  for (int s = thread; s < cluster.slot_count; s += THREADS)
    shared[s] = world.state.position[slot[s].node];
  __syncthreads();

  Response r = {};
  if (busy) {
    const auto &corner = m.pack[pack].corner;
    Mat3 edges = tet_edges(shared[corner[0][lane]], shared[corner[1][lane]],
                           shared[corner[2][lane]], shared[corner[3][lane]]);
    r = cluster.first_solid < 0 ? neo_hookean(m.material[cluster.body].elastic,
                                              packed_shape(&m.pack[pack], lane), edges)
                                : solid_response(&world, cluster.first_solid + thread, edges);
  }
  __syncthreads();

  if (busy) {
    const auto &rank = ranks[pack].rank;
    shared[rank[0][lane]] = scale(-1, column_sum(r.force));
    shared[rank[1][lane]] = r.force.x;
    shared[rank[2][lane]] = r.force.y;
    shared[rank[3][lane]] = r.force.z;
  }
  __syncthreads();

  const uint16_t *end = &slot_ends[cluster.first_slot];
  for (int s = thread; s < cluster.slot_count; s += THREADS) {
    Vec3 sum = zero3();
    for (int i = s ? end[s - 1] : 0, stop = end[s]; i < stop; i++) sum = add(sum, shared[i]);
    world.state.partial_force[slot[s].partial] = sum;
  }

  ClusterTotals totals = Reduce(space).Reduce(
      ClusterTotals{r.energy, r.frequency2, cluster.first_element + thread}, MergeTotals());
  if (thread != 0) return;
  world.state.cluster_energy[blockIdx.x] = totals.energy;
  offer_frequency(world.state.clock, totals.frequency2, totals.fastest);
}

void element_forces(Cuda *cuda, const World *w, cudaStream_t stream) {
  element_forces_kernel<<<w->model.cluster_count, THREADS, 0, stream>>>(*w, cuda->ranks,
                                                                        cuda->slot_end);
}

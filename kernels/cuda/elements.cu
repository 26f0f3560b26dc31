// Element forces, a block to a cluster and a thread to an element.
//
// Each element leaves its corner forces in shared memory in order of slot, and a thread then adds
// each slot's run. The order of every sum is fixed, and there are no floating-point atomics.
#include "device.cuh"
#include "single.cuh"

#include <cub/block/block_reduce.cuh>

constexpr int THREADS = CUDA_CLUSTER_SIZE;

struct MergeYields {
  __device__ Yield operator()(const Yield &a, const Yield &b) const {
    const Yield &top = b.frequency2 > a.frequency2 ? b : a;
    return {a.energy + b.energy, top.frequency2, top.fastest};
  }
};

// From either precision to either.
template <typename To, typename From> DEVICE To converted(const From &m) {
  using Number = decltype(To().x.x);
  return {{Number(m.x.x), Number(m.x.y), Number(m.x.z)},
          {Number(m.y.x), Number(m.y.y), Number(m.y.z)},
          {Number(m.z.x), Number(m.z.y), Number(m.z.z)}};
}

// The types of the material and the shape choose the precision.
template <typename Matrix, typename Material, typename Shape>
DEVICE Response plain_response(const World *w, Material material, Shape rest, Mat3 edges,
                               double *energy) {
  const Matrix d = converted<Matrix>(edges);
  if (w->state.clock->recording) *energy = neo_hookean_energy(material, rest, d);
  const auto r = neo_hookean(material, rest, d);
  return {converted<Mat3>(r.force), r.frequency2};
}

// A model without solids gets a kernel that needs fewer registers.
template <bool Mixed, bool Solids>
DEVICE Response respond(const World *w, const Cluster &cluster, double lambda, Mat3 edges,
                        double *energy) {
  const int32_t pack = cluster.first_shape + threadIdx.x / PACK, lane = threadIdx.x % PACK;
  if (Solids && cluster.first_solid >= 0)
    return solid_response(w, &w->model.material[cluster.body], cluster.first_solid + threadIdx.x,
                          edges);
  if constexpr (Mixed)
    return plain_response<single::Mat3>(
        w, single::Elastic{1, float(lambda), 1},
        single::RestShape PACKED_SHAPE(w->model.single_shape[pack], lane), edges, energy);
  else
    return plain_response<Mat3>(w, Elastic{1, lambda, 1},
                                RestShape PACKED_SHAPE(w->model.shape[pack], lane), edges, energy);
}

template <bool Mixed, bool Solids>
__global__ void __launch_bounds__(THREADS)
    element_forces_kernel(WORLD_ARGUMENT, const PackRanks *ranks, const uint16_t *slot_ends) {
  using Reduce = cub::BlockReduce<Yield, THREADS>;
  __shared__ Reduce::TempStorage space;
  __shared__ Vec3 shared[4 * THREADS]; // the slots' positions, and then the corners' forces
  __shared__ Units units;              // one thread's divisions serve the block
  if (!running(&world)) return;
  const Model &m = world.model;
  const int32_t index = swept_cluster(&m, blockIdx.x);
  const Cluster cluster = m.cluster[index];
  const Slot *slot = &m.slot[cluster.first_slot];
  const int thread = threadIdx.x, lane = thread % PACK;
  const int32_t pack = cluster.first_pack + thread / PACK;
  const bool busy = thread < cluster.element_count;

  if (thread == THREADS - 1) units = units_of(&world, &cluster);
  for (int s = thread; s < cluster.slot_count; s += THREADS)
    shared[s] = scale(per_length(&cluster), world.state.position[slot[s].node]);
  __syncthreads();

  Response r = {};
  double energy = 0;
  if (busy) {
    const auto &corner = m.corners[pack].slot;
    Mat3 edges = tet_edges(shared[corner[0][lane]], shared[corner[1][lane]],
                           shared[corner[2][lane]], shared[corner[3][lane]]);
    r = respond<Mixed, Solids>(&world, cluster, units.lambda, edges, &energy);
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
    world.state.partial_force[slot[s].partial] = scale(units.force, sum);
  }

  Yield yield = Reduce(space).Reduce(Yield{energy, r.frequency2, thread}, MergeYields());
  if (thread == 0) report_cluster(&world, index, units, yield);
}

void element_forces(Cuda *cuda, const World *w, cudaStream_t stream) {
  const bool mixed = w->model.single_shape_count, solids = w->model.solid_count;
  const auto kernel =
      mixed ? (solids ? element_forces_kernel<true, true> : element_forces_kernel<true, false>)
            : (solids ? element_forces_kernel<false, true> : element_forces_kernel<false, false>);
  if (swept_count(&w->model))
    kernel<<<swept_count(&w->model), THREADS, 0, stream>>>(*w, cuda->ranks, cuda->slot_end);
}

// Element forces, a block to a cluster and a thread to an element.
//
// Each element leaves its corner forces in shared memory in order of slot, and a thread then adds
// each slot's run. The order of every sum is fixed, and there are no floating-point atomics.
#include "device.cuh"
#include "single.cuh"

#include <cub/block/block_reduce.cuh>

constexpr int THREADS = CUDA_CLUSTER_SIZE;

struct MergeTotals {
  __device__ ClusterTotals operator()(const ClusterTotals &a, const ClusterTotals &b) const {
    const ClusterTotals &top = b.frequency2 > a.frequency2 ? b : a;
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
DEVICE Response elastic_response(const World *w, Material material, Shape rest, Mat3 edges,
                                 double *energy) {
  const Matrix d = converted<Matrix>(edges);
  if (w->state.clock->recording) *energy = neo_hookean_energy(material, rest, d);
  const auto r = neo_hookean(material, rest, d);
  return {converted<Mat3>(r.force), r.frequency2};
}

// A model without stateful elements gets a kernel that needs fewer registers.
template <bool Mixed, bool Stateful>
DEVICE Response respond(const World *w, const Cluster &cluster, double lambda, Mat3 edges,
                        double *energy) {
  const int32_t pack = cluster.first_shape + threadIdx.x / PACK, lane = threadIdx.x % PACK;
  if (Stateful && cluster.first_state >= 0)
    return stateful_response(w, &w->model.material[cluster.body], cluster.first_state + threadIdx.x,
                             edges);
  if constexpr (Mixed)
    return elastic_response<single::Mat3>(
        w, single::Elastic{1, float(lambda), 1},
        single::RestShape PACKED_SHAPE(w->model.single_shape[pack], lane), edges, energy);
  else
    return elastic_response<Mat3>(w, Elastic{1, lambda, 1},
                                  RestShape PACKED_SHAPE(w->model.shape[pack], lane), edges,
                                  energy);
}

template <bool Mixed, bool Stateful>
__global__ void __launch_bounds__(THREADS)
    element_forces_kernel(WORLD_ARGUMENT, const CornerOrder *order, const uint16_t *slot_ends) {
  using Reduce = cub::BlockReduce<ClusterTotals, THREADS>;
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
    r = respond<Mixed, Stateful>(&world, cluster, units.lambda, edges, &energy);
  }
  __syncthreads();

  if (busy) {
    const auto &place = order[pack].place;
    shared[place[0][lane]] = scale(-1, column_sum(r.force));
    shared[place[1][lane]] = r.force.x;
    shared[place[2][lane]] = r.force.y;
    shared[place[3][lane]] = r.force.z;
  }
  __syncthreads();

  const uint16_t *end = &slot_ends[cluster.first_slot];
  for (int s = thread; s < cluster.slot_count; s += THREADS) {
    Vec3 sum = zero3();
    for (int i = s ? end[s - 1] : 0, stop = end[s]; i < stop; i++) sum = add(sum, shared[i]);
    world.state.partial_force[slot[s].partial] = scale(units.force, sum);
  }

  ClusterTotals totals =
      Reduce(space).Reduce(ClusterTotals{energy, r.frequency2, thread}, MergeTotals());
  if (thread == 0) report_cluster(&world, index, units, totals);
}

void element_forces(Cuda *cuda, const World *w, cudaStream_t stream) {
  const bool mixed = w->model.single_shape_count, states = w->model.state_count;
  const auto kernel =
      mixed ? (states ? element_forces_kernel<true, true> : element_forces_kernel<true, false>)
            : (states ? element_forces_kernel<false, true> : element_forces_kernel<false, false>);
  if (swept_count(&w->model))
    kernel<<<swept_count(&w->model), THREADS, 0, stream>>>(*w, cuda->order, cuda->slot_end);
}

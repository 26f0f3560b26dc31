// A block's way between a cluster's nodes and its elements, a thread to each, through shared
// memory.
//
// Each element leaves what it gives its corners in order of slot, and a thread then adds each
// slot's run. The order of every sum is fixed, and there are no floating-point atomics.
#pragma once

#include "device.cuh"

constexpr int CLUSTER_THREADS = CUDA_CLUSTER_SIZE;

static_assert(4 * CLUSTER_THREADS <= 1 << PLACE_BITS, "a corner's place fits its bits");

// By component, so that neighbouring slots are in different banks.
typedef double SharedSlots[4][4 * CLUSTER_THREADS];

// All that a thread will need is asked for at the start, so that it waits for memory only once.
struct ClusterThread {
  SharedSlots &shared;
  const Cluster cluster;
  const Slot *slots;
  const uint16_t *ends;
  const int thread = threadIdx.x;
  const bool has_element = thread < cluster.element_count, has_slot = thread < cluster.slot_count;
  uint64_t low = 0; // as in CornerOrder
  int high = 0;
  Slot own = {};
  Range run = {};

  __device__ ClusterThread(const Model &m, int32_t index, CornerOrders orders, SharedSlots &space)
      : shared(space), cluster(m.cluster[index]), slots(&m.slot[cluster.first_slot]),
        ends(&orders.slot_end[cluster.first_slot]) {
    const int32_t pack = cluster.first_pack + thread / PACK, lane = thread % PACK;
    if (has_slot) own = slots[thread], run = run_of(thread);
    if (has_element) low = orders.order[pack].low[lane], high = orders.order[pack].high[lane];
  }

  __device__ int bits_of_corner(int c) const {
    return c < 3 ? (int)(low >> 2 * PLACE_BITS * c)
                 : (int)(low >> 6 * PLACE_BITS) | high << (64 - 6 * PLACE_BITS);
  }
  __device__ int slot_of(int c) const { return bits_of_corner(c) & ((1 << PLACE_BITS) - 1); }
  __device__ int place_of(int c) const {
    return bits_of_corner(c) >> PLACE_BITS & ((1 << PLACE_BITS) - 1);
  }

  __device__ Range run_of(int slot) const { return {slot ? ends[slot - 1] : 0, ends[slot]}; }

  template <int Size> __device__ void put(int at, Vec4 value) {
    UNROLL
    for (int i = 0; i < Size; i++) shared[i][at] = value[i];
  }

  template <int Size> __device__ Vec4 get(int at) const {
    return {{shared[0][at], shared[1][at], shared[2][at], Size > 3 ? shared[3][at] : 0}};
  }

  // The first step of a gather. `load` takes a slot and its node.
  template <typename Load> __device__ Vec4 fetch(Load load) const {
    return has_slot ? load(thread, own.node) : zero4();
  }

  // Few clusters have more slots than elements.
  template <int Size, typename Load>
  __device__ void gather(Vec4 fetched, Load load, Vec4 (&at_corner)[4]) {
    if (has_slot) put<Size>(thread, fetched);
    for (int s = thread + CLUSTER_THREADS; s < cluster.slot_count; s += CLUSTER_THREADS)
      put<Size>(s, load(s, slots[s].node));
    __syncthreads();
    UNROLL
    for (int c = 0; c < 4; c++) at_corner[c] = get<Size>(slot_of(c));
    __syncthreads();
  }

  __device__ Mat3 edges_of(const Vec3 *nodal, double factor) {
    const auto load = [=](int, int32_t node) { return vec4(scale(factor, nodal[node]), 0); };
    Vec4 x[4];
    gather<3>(fetch(load), load, x);
    return tet_edges(vector_part(x[0]), vector_part(x[1]), vector_part(x[2]), vector_part(x[3]));
  }

  // `store` takes a partial and its sum.
  template <typename Add, typename Store>
  __device__ void scatter(const Vec4 (&at_corner)[4], Add add, Store store) {
    UNROLL
    for (int c = 0; c < 4; c++)
      if (has_element) put<4>(place_of(c), at_corner[c]);
    __syncthreads();
    for (int s = thread; s < cluster.slot_count; s += CLUSTER_THREADS) {
      const Range corners = s == thread ? run : run_of(s);
      Vec4 sum = get<4>(corners.first);
      for (int32_t i = corners.first + 1; i < corners.end; i++) sum = add(sum, get<4>(i));
      store(s == thread ? own.partial : slots[s].partial, sum);
    }
  }
};

template <typename Kernel>
void sweep_clusters(Kernel kernel, Cuda *cuda, const World *w, cudaStream_t stream) {
  if (swept_count(&w->model))
    kernel<<<swept_count(&w->model), CLUSTER_THREADS, 0, stream>>>(*w, cuda->orders);
}

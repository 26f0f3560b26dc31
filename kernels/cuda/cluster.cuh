// A block's way between a cluster's nodes and its elements, a thread to each, through shared
// memory.
//
// Each element leaves what it gives its corners in order of slot, and a thread then adds each
// slot's run. The order of every sum is fixed, and there are no floating-point atomics.
#pragma once

#include "device.cuh"

// A cluster has as many corners whichever its elements are.
constexpr int CLUSTER_CORNERS = TET_CORNERS * CUDA_CLUSTER_SIZE;
template <int Corners> constexpr int CLUSTER_THREADS = CLUSTER_CORNERS / Corners;

static_assert(CLUSTER_CORNERS <= 1 << PLACE_BITS, "a corner's place fits its bits");

// By component, so that neighbouring slots are in different banks.
typedef double SharedSlots[4][CLUSTER_CORNERS];

// All that a thread will need is asked for at the start, so that it waits for memory only once.
template <int Corners> struct ClusterThread {
  static constexpr int THREADS = CLUSTER_THREADS<Corners>;
  SharedSlots &shared;
  const Cluster &cluster;
  const Slot *slots;
  const uint16_t *ends;
  const int thread = threadIdx.x;
  // Or else another kernel takes it, or none does.
  const bool is_mine = corners_each(&cluster) == Corners && !cluster.is_rigid;
  const bool has_element = is_mine && thread < cluster.element_count,
             has_slot = thread < cluster.slot_count;
  uint64_t low[Corners / 4] = {}; // as in CornerOrder
  int high[Corners / 4] = {};
  Slot own = {};
  Range run = {};

  __device__ ClusterThread(const Model &m, int32_t index, CornerOrders orders, SharedSlots &space)
      : shared(space), cluster(m.cluster[index]), slots(&m.slot[cluster.first_slot]),
        ends(&orders.slot_end[cluster.first_slot]) {
    if (has_slot) own = slots[thread], run = run_of(thread);
    UNROLL
    for (int c = 0; c < Corners; c += 4) {
      CornerOrder *order = &orders.order[cluster.first_pack + corner_pack(Corners, thread, c)];
      if (!has_element) continue;
      low[c / 4] = order->low[thread % PACK];
      high[c / 4] = high_bits(order, PLACES, thread % PACK) << 8;
      if (cluster.slot_count > 256) high[c / 4] |= high_bits(order, SLOTS, thread % PACK);
    }
  }

  __device__ int index_of(int c, CornerIndex which) const {
    return (int)(low[c / 4] >> (16 * (c % 4) + 8 * which) & 255) |
           (high[c / 4] >> (2 * (c % 4) + 8 * which) & 3) << 8;
  }
  __device__ int slot_of(int c) const { return index_of(c, SLOTS); }
  __device__ int place_of(int c) const { return index_of(c, PLACES); }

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

  // Few clusters of tets have more slots than elements.
  template <int Size, typename Load>
  __device__ void gather(Vec4 fetched, Load load, Vec4 (&at_corner)[Corners]) {
    if (has_slot) put<Size>(thread, fetched);
    for (int s = thread + THREADS; s < cluster.slot_count; s += THREADS)
      put<Size>(s, load(s, slots[s].node));
    __syncthreads();
    UNROLL
    for (int c = 0; c < Corners; c++) at_corner[c] = get<Size>(slot_of(c));
    __syncthreads();
  }

  // A tet's edges, or a hex's modes.
  __device__ auto shape_of(const Vec3 *nodal, double factor) {
    const auto load = [=](int, int32_t node) { return vec4(scale(factor, nodal[node]), 0); };
    Vec4 x[Corners];
    gather<3>(fetch(load), load, x);
    if constexpr (Corners == HEX_CORNERS)
      return hex_modes(x);
    else
      return tet_edges(vector_part(x[0]), vector_part(x[1]), vector_part(x[2]), vector_part(x[3]));
  }

  // Between the last gather and the scatter, each thread may keep something in the shared memory to
  // spare its registers. An odd stride puts the threads in different banks.
  template <typename T> __device__ T &borrow() {
    constexpr int stride = sizeof(T) / alignof(T) | 1;
    static_assert(THREADS * stride * alignof(T) <= sizeof(SharedSlots), "it fits");
    return *reinterpret_cast<T *>(reinterpret_cast<char *>(shared) + thread * stride * alignof(T));
  }

  // `store` takes a partial and its sum.
  template <typename Add, typename Store>
  __device__ void scatter(const Vec4 (&at_corner)[Corners], Add add, Store store) {
    UNROLL
    for (int c = 0; c < Corners; c++)
      if (has_element) put<4>(place_of(c), at_corner[c]);
    __syncthreads();
    for (int s = thread; s < cluster.slot_count; s += THREADS) {
      const Range corners = s == thread ? run : run_of(s);
      Vec4 sum = get<4>(corners.first);
      for (int32_t i = corners.first + 1; i < corners.end; i++) sum = add(sum, get<4>(i));
      store(s == thread ? own.partial : slots[s].partial, sum);
    }
  }
};

template <int Corners, typename Kernel>
void sweep_clusters(Kernel kernel, Cuda *cuda, const World *w, cudaStream_t stream) {
  const Model *m = &w->model;
  if (swept_count(m) && (Corners == HEX_CORNERS ? m->has_hexes : m->has_tets))
    kernel<<<swept_count(m), CLUSTER_THREADS<Corners>, 0, stream>>>(*w, cuda->orders);
}

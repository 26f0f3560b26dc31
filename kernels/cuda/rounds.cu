// All the rounds of contact and of rigid bodies in one kernel, whose blocks wait for each other
// after each pass. A round that is not needed then costs nothing, and the host is never asked.
#include "device.cuh"

#include <cooperative_groups.h>
#include <cub/block/block_reduce.cuh>

constexpr int THREADS = 256;

struct AddBundleSums {
  __device__ BundleSum operator()(const BundleSum &a, const BundleSum &b) const {
    return add_bundle_sums(a, b);
  }
};

// A block to a bundle.
DEVICE void sum_bundles_in(const World *w, Range bundles, int32_t round) {
  using Reduce = cub::BlockReduce<BundleSum, THREADS>;
  __shared__ Reduce::TempStorage space;
  for (int32_t index = bundles.first + blockIdx.x; index < bundles.end; index += gridDim.x) {
    BundleSum sum = sum_bundle(w, index, round, threadIdx.x, THREADS);
    if (!is_idle(w, index)) sum = Reduce(space).Reduce(sum, AddBundleSums());
    if (threadIdx.x == 0) keep_bundle_sum(w, index, sum);
    __syncthreads();
  }
}

__global__ void sum_bundles_kernel(WORLD_ARGUMENT) {
  if (running(&world)) sum_bundles_in(&world, world.rigids.bundles, world.patches.round);
}

void sum_bundles(Cuda *, const World *w, cudaStream_t stream) {
  if (length(w->rigids.bundles))
    sum_bundles_kernel<<<length(w->rigids.bundles), THREADS, 0, stream>>>(*w);
}

// Warps are dealt to the blocks in turn, so that a few items still use every multiprocessor.
#define FOR_THREAD_ITEMS(item, count)                                                              \
  for (int32_t item = (threadIdx.x / WARP * gridDim.x + blockIdx.x) * WARP + threadIdx.x % WARP;   \
       item < (count); item += gridDim.x * THREADS)

DEVICE void wait_for_all() { cooperative_groups::this_grid().sync(); }

// The passes of `push_rigids` in src/solver/step.c.
DEVICE void push_rigids(const World *w, Counts counts, int32_t round) {
  const Model *m = &w->model;
  sum_bundles_in(
      w, {m->first_rigid_bundle[LOADED_BUNDLES], m->first_rigid_bundle[UNLOADED_BUNDLES + 1]},
      round);
  if (m->has_free_obstacle) {
    if (has_moving_wall(m))
      FOR_THREAD_ITEMS (node, m->node_count) press_walls(w, node);
    if (m->has_round_obstacle)
      FOR_THREAD_ITEMS (i, counts.of[CONSTRAINTS]) press_rounds(w, i);
    wait_for_all();
    FOR_THREAD_ITEMS (i, WARP * PRESSED_SUMS * moving_obstacles(m))
      take_pressed(w, i / WARP, {i % WARP, WARP});
  }
  wait_for_all();
  FOR_THREAD_ITEMS (rigid, m->rigid_count) push_rigid(w, rigid, round);
  wait_for_all();
  if (!counts.of[TOUCHED]) return;
  FOR_THREAD_ITEMS (i, counts.of[TOUCHED]) follow_rigid(w, i);
  wait_for_all();
}

// No pass changes whether its own round runs, so all threads leave together.
template <bool FreeRigids>
__global__ void __launch_bounds__(THREADS, FreeRigids ? 1 : 2) rounds_kernel(WORLD_ARGUMENT) {
  const World *w = &world;
  if (!running(w)) return;
  const Counts counts = w->model.contact.method == CONTACT_PATCH ? *w->grid.counts : Counts{};
  for (int32_t round = 0; round < most_iterations(&w->model) && has_round(w, round); round++) {
    if (counts.of[TOUCHED]) {
      FOR_THREAD_ITEMS (i, counts.of[CONSTRAINTS]) relax(w, i, round);
      wait_for_all();
      FOR_THREAD_ITEMS (i, counts.of[TOUCHED]) gather_impulses(w, i, round);
      wait_for_all();
    }
    if (FreeRigids) push_rigids(w, counts, round);
  }
}

// All its blocks must be on the device at once.
void launch_rounds(Backend *backend, const World *w) {
  Cuda *cuda = as_cuda(backend);
  const auto kernel = w->model.has_free_rigid ? rounds_kernel<true> : rounds_kernel<false>;
  int each = 0;
  if (!succeeded(cuda, cudaOccupancyMaxActiveBlocksPerMultiprocessor(&each, kernel, THREADS, 0)))
    return;
  const int wanted = imax(w->model.node_count, w->grid.capacity.of[CONSTRAINTS]) / (2 * WARP) + 1;
  World world = *w;
  world.rigids.stage = STAGE_PUSHES;
  void *arguments[] = {&world};
  succeeded(cuda, cudaLaunchCooperativeKernel(kernel, imin(wanted, each * cuda->multiprocessors),
                                              THREADS, arguments, 0, cuda->stream[STREAM_MAIN]));
}

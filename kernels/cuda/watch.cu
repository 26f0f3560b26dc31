// Reads the surface's motion, a thread to a particle. Each block reports its velocities' extent
// once.
#include "device.cuh"

#include <cub/block/block_reduce.cuh>

constexpr int THREADS = 256;

struct MergeBounds {
  __device__ Bounds operator()(const Bounds &a, const Bounds &b) const {
    return merged_bounds(a, b);
  }
};

__global__ void __launch_bounds__(THREADS) watch_surface_kernel(WORLD_ARGUMENT) {
  using Reduce = cub::BlockReduce<Bounds, THREADS>;
  __shared__ Reduce::TempStorage space;
  if (!fits_up_to(&world, FACETS)) return;
  const int32_t particle = blockIdx.x * THREADS + threadIdx.x;
  Bounds own = {vec3(INFINITY, INFINITY, INFINITY), vec3(-INFINITY, -INFINITY, -INFINITY)};
  if (particle < world.model.particle_count && !world.state.interior[particle])
    own.low = own.high = watch_particle(&world, particle);
  const Bounds all = Reduce(space).Reduce(own, MergeBounds());
  if (threadIdx.x == 0 && all.low.x <= all.high.x)
    report_extent(&world.state.clock->next_velocity, all.low, all.high);
}

void watch_surface(Cuda *, const World *w, cudaStream_t stream) {
  watch_surface_kernel<<<w->model.particle_count / THREADS + 1, THREADS, 0, stream>>>(*w);
}

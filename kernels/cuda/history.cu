// The sums of a history row, a block to a chunk.
#include "device.cuh"

#include <cub/block/block_reduce.cuh>

constexpr int THREADS = 256;

struct AddSums {
  __device__ Sums operator()(Sums a, const Sums &b) const {
    UNROLL
    for (int i = 0; i < SUM_COUNT; i++) a.of[i] += b.of[i];
    return a;
  }
};

__global__ void sum_chunks_kernel(WORLD_ARGUMENT) {
  using Reduce = cub::BlockReduce<Sums, THREADS>;
  __shared__ Reduce::TempStorage space;
  if (!recording(&world)) return;
  Sums sums = Reduce(space).Reduce(sum_chunk(&world, blockIdx.x, threadIdx.x, THREADS), AddSums());
  if (threadIdx.x == 0) world.output.chunk_sums[blockIdx.x] = sums;
}

void sum_chunks(Cuda *, const World *w, cudaStream_t stream) {
  if (w->model.chunk_count) sum_chunks_kernel<<<w->model.chunk_count, THREADS, 0, stream>>>(*w);
}

// Sorts points and features by their keys, with CUB. Its radix sort is stable, which fixes the
// order within a cell.
#include "device.cuh"

#include <cub/device/device_radix_sort.cuh>
#include <cub/thread/thread_search.cuh>

// With no space, CUB only says how much it needs.
void sort_points(Cuda *cuda, const World *w, cudaStream_t stream) {
  const Grid &g = w->grid;
  succeeded(cuda, cub::DeviceRadixSort::SortPairs(cuda->sort_space, cuda->sort_bytes, g.key,
                                                  g.sorted_key, g.point, g.sorted,
                                                  g.capacity.of[POINTS], 0, g.key_bits, stream));
}

// A bucket starts where the first key that is not below it is.
__global__ void start_buckets_kernel(WORLD_ARGUMENT) {
  const Patches &p = world.patches;
  const int32_t bucket = blockIdx.x * blockDim.x + threadIdx.x;
  if (!searching(&world) || bucket > p.bucket_count) return;
  p.bucket_start[bucket] =
      cub::LowerBound(p.sorted_key, FEATURES * world.grid.counts->of[FACETS], (uint32_t)bucket);
}

static void sort_buckets(Cuda *cuda, const World *w, cudaStream_t stream) {
  const Patches &p = w->patches;
  succeeded(cuda, cub::DeviceRadixSort::SortPairs(
                      cuda->sort_space, cuda->sort_bytes, p.key, p.sorted_key, p.unsorted, p.sorted,
                      FEATURES * w->grid.capacity.of[FACETS], 0, p.key_bits, stream));
}

// A graph cannot leave the sort out of a step that needs none. It then sorts the old keys again.
void sort_features(Cuda *cuda, const World *w, cudaStream_t stream) {
  constexpr int THREADS = 256;
  sort_buckets(cuda, w, stream);
  start_buckets_kernel<<<w->patches.bucket_count / THREADS + 1, THREADS, 0, stream>>>(*w);
}

void prepare_sort(Cuda *cuda, const World *w) {
  cuda->table->release(cuda, cuda->sort_space);
  cuda->sort_space = nullptr;
  if (w->model.contact.method == CONTACT_NONE) return;
  (uses_transfers(w->model.contact.method) ? sort_points : sort_buckets)(cuda, w,
                                                                         cuda->stream[STREAM_MAIN]);
  cuda->sort_space = cuda->table->allocate(cuda, cuda->sort_bytes);
  if (!cuda->sort_space) succeeded(cuda, cudaErrorMemoryAllocation);
}

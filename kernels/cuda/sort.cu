// Points into order of key, with CUB's radix sort. It is stable, which fixes the order in a cell.
#include "device.cuh"

#include <cub/device/device_radix_sort.cuh>

// With no space, CUB only says how much it needs.
void sort_points(Cuda *cuda, const World *w, cudaStream_t stream) {
  const Grid &g = w->grid;
  succeeded(cuda, cub::DeviceRadixSort::SortPairs(cuda->sort_space, cuda->sort_bytes, g.key,
                                                  g.sorted_key, g.point, g.sorted,
                                                  g.capacity.points, 0, g.key_bits, stream));
}

void prepare_sort(Cuda *cuda, const World *w) {
  cuda->table->release(cuda, cuda->sort_space);
  cuda->sort_space = nullptr;
  if (w->grid.capacity.points == 0) return;
  sort_points(cuda, w, cuda->stream[LANE_MAIN]);
  cuda->sort_space = cuda->table->allocate(cuda, cuda->sort_bytes);
  if (!cuda->sort_space) succeeded(cuda, cudaErrorMemoryAllocation);
}

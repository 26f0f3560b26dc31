// Numbering the points and sorting them by key, with CUB. Its radix sort is stable, which fixes the
// order within a cell.
#include "device.cuh"

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>

// With no space, CUB only says how much it needs.
void sort_points(Cuda *cuda, const World *w, cudaStream_t stream) {
  const Grid &g = w->grid;
  succeeded(cuda, cub::DeviceRadixSort::SortPairs(cuda->sort_space, cuda->sort_bytes, g.key,
                                                  g.sorted_key, g.point, g.sorted,
                                                  g.capacity.of[POINTS], 0, g.key_bits, stream));
}

void count_lattice(Cuda *cuda, const World *w, cudaStream_t stream) {
  const Patches &p = w->patches;
  succeeded(cuda, cub::DeviceScan::ExclusiveSum(cuda->sort_space, cuda->sort_bytes, p.lattice_size,
                                                p.first_lattice, w->model.face_count + 1, stream));
}

void prepare_sort(Cuda *cuda, const World *w) {
  cuda->table->release(cuda, cuda->sort_space);
  cuda->sort_space = nullptr;
  if (w->grid.capacity.of[POINTS] == 0) return;
  sort_points(cuda, w, cuda->stream[STREAM_MAIN]);
  size_t for_sort = cuda->sort_bytes;
  count_lattice(cuda, w, cuda->stream[STREAM_MAIN]);
  if (for_sort > cuda->sort_bytes) cuda->sort_bytes = for_sort;
  cuda->sort_space = cuda->table->allocate(cuda, cuda->sort_bytes);
  if (!cuda->sort_space) succeeded(cuda, cudaErrorMemoryAllocation);
}

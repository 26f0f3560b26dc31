// Sorts for the host while it builds the model, with Thrust.
#include "device.cuh"
#include "support/keyed.h"

#include <thrust/device_vector.h>
#include <thrust/sort.h>

struct ComesBefore {
  __device__ bool operator()(const Keyed &a, const Keyed &b) const {
    return a.key != b.key ? a.key < b.key : a.item < b.item;
  }
};

// The host sorts for itself if the copies would take longer, or if the device has no room.
bool sort_for_host(Backend *backend, Keyed *items, size_t count) {
  constexpr size_t FEWEST = 4096;
  if (count < FEWEST) return false;
  as_cuda(backend);
  try {
    thrust::device_vector<Keyed> on_device(items, items + count);
    thrust::sort(on_device.begin(), on_device.end(), ComesBefore());
    thrust::copy(on_device.begin(), on_device.end(), items);
    return true;
  } catch (const std::exception &) {
    cudaGetLastError();
    return false;
  }
}

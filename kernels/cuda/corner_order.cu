// Set-up for the element kernel: where each corner's force goes in its cluster's shared memory.
#include "device.cuh"

#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system_error.h>

// A counting sort of one cluster's corners by slot, in the zeroed array of the slots' ends.
struct OrderCorners {
  const Cluster *clusters;
  const CornerPack *packs;
  CornerOrder *order;
  uint16_t *slot_ends;

  __device__ void operator()(int32_t index) const {
    const Cluster cluster = clusters[index];
    const CornerPack *pack = &packs[cluster.first_pack];
    uint16_t *end = &slot_ends[cluster.first_slot];
    const int corners = corners_each(&cluster);
    for (int e = 0; e < cluster.element_count; e++)
      for (int c = 0; c < corners; c++)
        end[pack[corner_pack(corners, e, c)].slot[c % 4][e % PACK]]++;
    for (int s = 0, start = 0; s < cluster.slot_count; s++) {
      int run = end[s];
      end[s] = (uint16_t)start;
      start += run;
    }
    for (int e = 0; e < cluster.element_count; e++)
      for (int first = 0; first < corners; first += 4) {
        const int32_t own = corner_pack(corners, e, first);
        uint64_t low = 0;
        int slots = 0, places = 0;
        for (int a = 0; a < 4; a++) {
          const int slot = pack[own].slot[a][e % PACK], place = end[slot]++;
          low |= (uint64_t)((slot & 255) | (place & 255) << 8) << 16 * a;
          slots |= slot >> 8 << 2 * a, places |= place >> 8 << 2 * a;
        }
        CornerOrder *record = &order[cluster.first_pack + own];
        record->low[e % PACK] = low;
        high_bits(record, SLOTS, e % PACK) = (uint8_t)slots;
        high_bits(record, PLACES, e % PACK) = (uint8_t)places;
      }
  }
};

void prepare_elements(Cuda *cuda, const World *w) {
  const Model &m = w->model;
  if (cuda->orders.order) return;
  cuda->orders.order =
      (CornerOrder *)cuda->table->allocate(cuda, m.pack_count * sizeof(CornerOrder));
  cuda->orders.slot_end = (uint16_t *)cuda->table->allocate(cuda, m.slot_count * sizeof(uint16_t));
  if (!succeeded(cuda, cuda->orders.order && cuda->orders.slot_end ? cudaSuccess
                                                                   : cudaErrorMemoryAllocation))
    return;
  try {
    thrust::for_each_n(
        thrust::cuda::par.on(cuda->stream[STREAM_MAIN]), thrust::counting_iterator<int32_t>(0),
        m.cluster_count,
        OrderCorners{m.cluster, m.corners, cuda->orders.order, cuda->orders.slot_end});
  } catch (const thrust::system_error &error) {
    succeeded(cuda, (cudaError_t)error.code().value());
  }
}

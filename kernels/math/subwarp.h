// The threads that share one item of a pass: some of a warp's lanes on a GPU, and one on a CPU.
//
// A GPU's pass lasts as long as its longest thread, so the lanes take turns at an item's list.
// Every lane must reach each of the functions here.
#pragma once

#include "vec3.h"

typedef struct {
  int32_t lane, lanes; // the latter is a power of two
} Subwarp;

INLINE Subwarp one_lane(void) {
  const Subwarp one = {0, 1};
  return one;
}

#define FOR_LANE_OF(subwarp, i, range)                                                             \
  for (int32_t i = (range).first + (subwarp).lane; i < (range).end; i += (subwarp).lanes)

#ifdef __CUDACC__
DEVICE uint32_t mask_of(Subwarp s) {
  return ~0U >> (WARP - s.lanes) << (threadIdx.x % WARP - s.lane);
}

// A bit for each lane in which it holds.
DEVICE uint32_t subwarp_ballot(Subwarp s, bool holds) {
  return __ballot_sync(mask_of(s), holds) >> (threadIdx.x % WARP - s.lane);
}

template <typename T> DEVICE T from_lane(Subwarp s, T value, int lane) {
  static_assert(sizeof(T) % sizeof(int) == 0, "it is made of words");
  int word[sizeof(T) / sizeof(int)];
  memcpy(word, &value, sizeof value);
  UNROLL
  for (int &one : word) one = __shfl_sync(mask_of(s), one, lane, s.lanes);
  memcpy(&value, word, sizeof value);
  return value;
}

// All lanes get the same bits, which depend on how many lanes there are.
template <typename T> DEVICE T subwarp_sum(Subwarp s, T value) {
  for (int apart = s.lanes / 2; apart > 0; apart /= 2)
    value += __shfl_xor_sync(mask_of(s), value, apart);
  return value;
}
#else
#define subwarp_ballot(s, holds) ((void)(s), (uint32_t)(holds))
#define from_lane(s, value, lane) ((void)(s), (void)(lane), (value))
#define subwarp_sum(s, value) ((void)(s), (value))
#endif

DEVICE Vec3 subwarp_sum3(Subwarp s, Vec3 v) {
  return vec3(subwarp_sum(s, v.x), subwarp_sum(s, v.y), subwarp_sum(s, v.z));
}

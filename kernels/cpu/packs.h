// Between a cluster's nodes, each one Vec4, and a pack's elements, each one lane.
#pragma once

#include "element/lanes.h"
#include "math/vec4.h"
#include "variant.h"

// A cluster's elements and its own copy of their nodes, in their body's units.
typedef struct {
  int32_t count;
  const CornerPack *corners;
  const Vec4 *position;
  const Vec4 *motion;   // or NULL, for the forces themselves
  const Vec4 *pressure; // if the material has any: by slot if it is nodal, and else by element
  Vec4 *sum;

  const Material *material;
  const Units *units;
  const Knot *knots;
  void *shape;
  ElementState state;
  const bool *eroded; // or NULL
  double step;
  bool recording;
} ClusterView;

// Each adds the elements' forces to the sums.
ClusterTotals VARIANT(forces_double)(const ClusterView *view);
ClusterTotals VARIANT(forces_single)(const ClusterView *view);

INLINE bool any_flag(const bool flags[PACK]) {
  uint64_t word[PACK / 8], any = 0;
  memcpy(word, flags, PACK);
  for (int i = 0; i < PACK / 8; i++) any |= word[i];
  return any;
}

typedef Real FourLanes __attribute__((vector_size(4 * sizeof(Real))));

#ifdef __clang__
#define SHUFFLE(a, b, i, j, k, l) __builtin_shufflevector(a, b, i, j, k, l)
#else
#define SHUFFLE(a, b, i, j, k, l) __builtin_shuffle(a, b, (Vec4Mask){i, j, k, l})
#endif

INLINE void transpose4(Vec4 q[4]) {
  Vec4 even01 = SHUFFLE(q[0], q[1], 0, 4, 2, 6), odd01 = SHUFFLE(q[0], q[1], 1, 5, 3, 7);
  Vec4 even23 = SHUFFLE(q[2], q[3], 0, 4, 2, 6), odd23 = SHUFFLE(q[2], q[3], 1, 5, 3, 7);
  q[0] = SHUFFLE(even01, even23, 0, 1, 4, 5);
  q[1] = SHUFFLE(odd01, odd23, 0, 1, 4, 5);
  q[2] = SHUFFLE(even01, even23, 2, 3, 6, 7);
  q[3] = SHUFFLE(odd01, odd23, 2, 3, 6, 7);
}

INLINE Vec4 load_lanes(const Real *first) {
#if defined(SINGLE) && defined(__AVX__) // GCC 12 would convert a half at a time
  return _mm256_cvtps_pd(_mm_load_ps(first));
#else
  return __builtin_convertvector(*(const FourLanes *)first, Vec4);
#endif
}

// For four lanes. The differences are taken in double, whatever Real is.
INLINE void gather_edges(const CornerPack *corners, size_t lane, const Vec4 *position,
                         PackedMat3 *edges) {
  Vec4 base[4];
  UNROLL
  for (size_t i = 0; i < 4; i++) base[i] = position[corners->slot[0][lane + i]];
  UNROLL
  for (int a = 0; a < 3; a++) {
    Vec4 q[4];
    UNROLL
    for (size_t i = 0; i < 4; i++) q[i] = position[corners->slot[a + 1][lane + i]] - base[i];
    transpose4(q);
    UNROLL
    for (int row = 0; row < 3; row++)
      *(FourLanes *)&edges->field[3 * a + row][lane] = __builtin_convertvector(q[row], FourLanes);
  }
}

// For four lanes, from their Vec4s.
INLINE void set_pressures(Vec4 q[4], size_t lane, PackedPressure *pressure) {
  transpose4(q);
  UNROLL
  for (int row = 0; row < 4; row++)
    *(FourLanes *)&pressure->field[row][lane] = __builtin_convertvector(q[row], FourLanes);
}

INLINE Vec4 corner_sum_of(const CornerPack *corners, size_t lane, const Vec4 *nodal) {
  return (nodal[corners->slot[0][lane]] + nodal[corners->slot[1][lane]]) +
         (nodal[corners->slot[2][lane]] + nodal[corners->slot[3][lane]]);
}

// The sums are in double too, so that an element's forces cancel to a double's precision. Their
// fourth lane takes V ω².
INLINE void scatter_forces(const CornerPack *corners, size_t lane, const PackedResponse *r,
                           const Real *volume, Vec4 *sum) {
  const Vec4 stiffness = load_lanes(&r->field[9][lane]) * load_lanes(&volume[lane]);
  Vec4 total[4];
  UNROLL
  for (int a = 0; a < 3; a++) {
    Vec4 q[4];
    UNROLL
    for (int row = 0; row < 3; row++) q[row] = load_lanes(&r->field[3 * a + row][lane]);
    q[3] = stiffness;
    transpose4(q);
    UNROLL
    for (size_t i = 0; i < 4; i++) {
      sum[corners->slot[a + 1][lane + i]] += q[i];
      total[i] = a ? total[i] + q[i] : q[i];
    }
  }
  UNROLL
  for (size_t i = 0; i < 4; i++)
    sum[corners->slot[0][lane + i]] += total[i] * (Vec4){-1, -1, -1, 1. / 3};
}

// Between a cluster's nodes, each one Vec4, and a pack's elements, each one lane.
#pragma once

#include "element/pack.h"
#include "math/vec4.h"
#include "variant.h"

#ifdef __AVX__
#include <immintrin.h>
#endif

// A cluster's elements and its own copy of their nodes.
typedef struct {
  int32_t count;
  const CornerPack *corners;
  const Vec4 *position;
  Vec4 *force;
} ClusterView;

// Each adds the forces of stateless elements, in the units of element/cluster.h.
ClusterTotals VARIANT(elastic_forces_double)(ClusterView view, const ShapePack *shape,
                                             double lambda, bool with_energy);
ClusterTotals VARIANT(elastic_forces_single)(ClusterView view, const SingleShapePack *shape,
                                             double lambda, bool with_energy);

// A loop for the compiler to widen. Unrolled, several of its long chains of operations overlap, but
// floats would then be unrolled entirely and spill.
#ifdef SINGLE
#define FOR_LANES(lane) _Pragma("GCC unroll 1") for (int lane = 0; lane < PACK; lane++)
#else
#define FOR_LANES(lane) _Pragma("GCC unroll 4") for (int lane = 0; lane < PACK; lane++)
#endif

// A 3 × 3 matrix for each element of a pack.
typedef struct {
  _Alignas(64) Real entry[3][3][PACK]; // column, row, lane
} PackedMatrix;

typedef Real FourLanes __attribute__((vector_size(4 * sizeof(Real))));

#ifdef __clang__
#define SHUFFLE(a, b, i, j, k, l) __builtin_shufflevector(a, b, i, j, k, l)
#else
typedef int64_t Vec4Mask __attribute__((vector_size(32)));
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
                         PackedMatrix *edges) {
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
      *(FourLanes *)&edges->entry[a][row][lane] = __builtin_convertvector(q[row], FourLanes);
  }
}

// Likewise, and so are the sums: an element's forces cancel to a double's precision.
INLINE void scatter_forces(const CornerPack *corners, size_t lane, const PackedMatrix *forces,
                           Vec4 *sum) {
  Vec4 total[4];
  UNROLL
  for (int a = 0; a < 3; a++) {
    Vec4 q[4];
    UNROLL
    for (int row = 0; row < 3; row++) q[row] = load_lanes(&forces->entry[a][row][lane]);
    q[3] = q[2]; // a lane that nobody reads
    transpose4(q);
    UNROLL
    for (size_t i = 0; i < 4; i++) {
      sum[corners->slot[a + 1][lane + i]] += q[i];
      total[i] = a ? total[i] + q[i] : q[i];
    }
  }
  UNROLL
  for (size_t i = 0; i < 4; i++) sum[corners->slot[0][lane + i]] -= total[i];
}

INLINE Vec3 load_column(const PackedMatrix *m, int column, int lane) {
  return vec3(m->entry[column][0][lane], m->entry[column][1][lane], m->entry[column][2][lane]);
}

INLINE Mat3 load_matrix(const PackedMatrix *m, int lane) {
  return mat3(load_column(m, 0, lane), load_column(m, 1, lane), load_column(m, 2, lane));
}

INLINE void store_column(PackedMatrix *m, int column, int lane, Vec3 v) {
  m->entry[column][0][lane] = v.x;
  m->entry[column][1][lane] = v.y;
  m->entry[column][2][lane] = v.z;
}

INLINE void store_matrix(PackedMatrix *m, int lane, Mat3 value) {
  store_column(m, 0, lane, value.x);
  store_column(m, 1, lane, value.y);
  store_column(m, 2, lane, value.z);
}

INLINE void clear_spare_lanes(PackedMatrix *m, int count) {
  for (int lane = count; lane < PACK; lane++) store_matrix(m, lane, mat_diagonal(0));
}

INLINE void note_frequency(ClusterTotals *totals, double frequency2, int32_t element) {
  if (frequency2 > totals->frequency2) totals->frequency2 = frequency2, totals->fastest = element;
}

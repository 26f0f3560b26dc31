// Between a cluster's nodes, each one Vec4, and a pack's elements, each one lane.
#pragma once

#include "element/lanes.h"
#include "math/walsh.h"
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
  const int8_t *tails; // if the precision is mixed
  ElementState state;
  const bool *eroded; // or NULL
  double step;
  bool recording;

  void *hex_shape; // tets have neither of these
  HexState hex;
} ClusterView;

// Each adds the elements' forces to the sums.
ClusterTotals VARIANT(forces_double)(const ClusterView *view);
ClusterTotals VARIANT(forces_single)(const ClusterView *view);

// For mixed precision, each gathers the pack that begins at `first`, and gives the rows of its
// edges or modes and of its stretches.
void VARIANT(stretch_tets)(const ClusterView *view, int32_t first, float (*edges)[PACK],
                           float (*stretch)[PACK]);
void VARIANT(stretch_hexes)(const ClusterView *view, int32_t first, float (*modes)[PACK],
                            float (*stretch)[PACK], float (*hex)[PACK]);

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

// A vector for each of four lanes, to or from three rows of a pack.
INLINE void set_vectors(Vec4 q[4], size_t lane, Real (*rows)[PACK]) {
  transpose4(q);
  UNROLL
  for (int row = 0; row < 3; row++)
    *(FourLanes *)&rows[row][lane] = __builtin_convertvector(q[row], FourLanes);
}

INLINE void get_vectors(const Real (*rows)[PACK], size_t lane, Vec4 fourth, Vec4 q[4]) {
  UNROLL
  for (int row = 0; row < 3; row++) q[row] = load_lanes(&rows[row][lane]);
  q[3] = fourth;
  transpose4(q);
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
    set_vectors(q, lane, &edges->field[3 * a]);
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
    get_vectors(&r->field[3 * a], lane, stiffness, q);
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

// For four hexes, into the rows of a Modes.
INLINE void gather_modes(const CornerPack corners[2], size_t lane, const Vec4 *position,
                         Real (*rows)[PACK]) {
  Vec4 mode[4][MODES];
  UNROLL
  for (size_t i = 0; i < 4; i++) {
    Vec4 x[8];
    UNROLL
    for (int c = 0; c < 8; c++) x[c] = position[corners[c / 4].slot[c % 4][lane + i]];
    corners_to_modes(x, mode[i]);
  }
  UNROLL
  for (int k = 0; k < MODES; k++) {
    Vec4 q[4] = {mode[0][k], mode[1][k], mode[2][k], mode[3][k]};
    set_vectors(q, lane, &rows[3 * k]);
  }
}

// And their forces back.
INLINE void scatter_modes(const CornerPack corners[2], size_t lane, const Real (*rows)[PACK],
                          const Real *frequency2, const Real *volume, Vec4 *sum) {
  const Vec4 stiffness = 0.5 * load_lanes(&frequency2[lane]) * load_lanes(&volume[lane]);
  Vec4 q[MODES][4];
  UNROLL
  for (int k = 0; k < MODES; k++) get_vectors(&rows[3 * k], lane, zero4(), q[k]);
  UNROLL
  for (size_t i = 0; i < 4; i++) {
    Vec4 mode[MODES], force[8];
    UNROLL
    for (int k = 0; k < MODES; k++) mode[k] = q[k][i];
    modes_to_corners(mode, vec4(zero3(), stiffness[i]), force);
    UNROLL
    for (int c = 0; c < 8; c++) sum[corners[c / 4].slot[c % 4][lane + i]] += force[c];
  }
}

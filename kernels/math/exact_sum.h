// Sums to which any thread may add. They are in fixed point, and so are the same in any order.
//
// A term is cut into limbs of 40 bits, which keep it whole from 2²⁰ down to 2⁻⁶⁷, and drop only
// what is below 2⁻¹²⁰. Each limb has room for 2²³ terms. A sum is kept in several stripes, so that
// threads seldom meet at one address.
#pragma once

#include "subwarp.h"

enum { LIMBS = 3 };

typedef struct ExactSum {
  uint64_t limb[LIMBS];
} ExactSum;

// A warp's items lie side by side, and a CPU's thread has a long run of them.
DEVICE int32_t stripe_for(int32_t item, int32_t stripes) {
#ifdef __CUDACC__
  return item & (stripes - 1);
#else
  return item >> 8 & (stripes - 1);
#endif
}

DEVICE void add_exactly(ExactSum *sum, double term) {
  if (!(fabs(term) < 0x1p20) || term == 0) return;
  UNROLL
  for (int i = 0; i < LIMBS; i++) {
    const int64_t limb = (int64_t)(term *= 0x1p40);
    term -= (double)limb;
    if (limb) atomic_add64(&sum->limb[i], (uint64_t)limb);
  }
}

DEVICE void add_vector_exactly(ExactSum sum[3], Vec3 term) {
  UNROLL
  for (int axis = 0; axis < 3; axis++) add_exactly(&sum[axis], component(term, axis));
}

// Adds up so many sums, which lie `stride` bytes apart, and leaves them zero.
DEVICE double take_exact_sum(ExactSum *first, int32_t stripes, size_t stride, Subwarp s) {
  const ExactSum none = ZERO;
  ExactSum all = none;
  for (int32_t stripe = s.lane; stripe < stripes; stripe += s.lanes) {
    ExactSum *one = (ExactSum *)((char *)first + (size_t)stripe * stride);
    UNROLL
    for (int i = 0; i < LIMBS; i++) all.limb[i] += one->limb[i];
    *one = none;
  }
  double total = 0;
  UNROLL
  for (int i = LIMBS - 1; i >= 0; i--)
    total = (total + (double)(int64_t)subwarp_sum(s, all.limb[i])) * 0x1p-40;
  return total;
}

DEVICE Vec3 take_exact_vector(ExactSum first[3], int32_t stripes, size_t stride, Subwarp s) {
  const double x = take_exact_sum(&first[0], stripes, stride, s),
               y = take_exact_sum(&first[1], stripes, stride, s);
  return vec3(x, y, take_exact_sum(&first[2], stripes, stride, s));
}

// Sums and maxima over many items. They are kept as integers, and so are the same in any order: on
// any number of threads or ranks.
#pragma once

#include "portable.h"

typedef struct {
  uint64_t max[2]; // the bits of doubles that are not negative
  uint64_t sum[3]; // of numbers that are about 1 or less in all, in fixed point
} Tally;

INLINE uint64_t to_fixed(double x) { return fabs(x) < 32 ? (uint64_t)(int64_t)(x * 0x1p57) : 0; }
INLINE double from_fixed(uint64_t x) { return (double)(int64_t)x * 0x1p-57; }

INLINE Tally merged_tallies(Tally a, Tally b) {
  UNROLL
  for (int i = 0; i < 2; i++) a.max[i] = a.max[i] > b.max[i] ? a.max[i] : b.max[i];
  UNROLL
  for (int i = 0; i < 3; i++) a.sum[i] += b.sum[i];
  return a;
}

DEVICE void report_tally(Tally *total, Tally part) {
  UNROLL
  for (int i = 0; i < 2; i++)
    if (part.max[i]) atomic_max(&total->max[i], part.max[i]);
  UNROLL
  for (int i = 0; i < 3; i++)
    if (part.sum[i]) atomic_add64(&total->sum[i], part.sum[i]);
}

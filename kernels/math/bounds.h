// Boxes along the axes.
#pragma once

#include "vec3.h"

typedef struct Bounds {
  Vec3 low, high;
} Bounds;

INLINE Bounds bounds_around(Vec3 centre, Vec3 half_size) {
  const Bounds b = {sub(centre, half_size), add(centre, half_size)};
  return b;
}

INLINE Bounds no_bounds(void) { return bounds_around(zero3(), all3(-INFINITY)); }

INLINE Bounds merged_bounds(Bounds a, Bounds b) {
  const Bounds both = {min3(a.low, b.low), max3(a.high, b.high)};
  return both;
}

INLINE Bounds widened(Bounds b, double margin) {
  const Bounds wide = {sub(b.low, all3(margin)), add(b.high, all3(margin))};
  return wide;
}

INLINE bool bounds_meet(Bounds a, Bounds b) {
  return greatest(max3(sub(a.low, b.high), sub(b.low, a.high))) <= 0;
}

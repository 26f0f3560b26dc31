// Piecewise linear functions, level beyond their ends. All of a model's share one array of knots.
#pragma once

#include "real.h"

typedef struct {
  double x, y;
} Knot;

typedef struct {
  int32_t first, count; // no knots: there is no curve
} Curve;

INLINE double curve_at(const Knot *knots, Curve curve, double x) {
  const Knot *low = &knots[curve.first], *high = low + curve.count - 1;
  if (x <= low->x) return low->y;
  if (x >= high->x) return high->y;
  while (high - low > 1) {
    const Knot *middle = low + (high - low) / 2;
    *(middle->x <= x ? &low : &high) = middle;
  }
  return low->y + (high->y - low->y) * (x - low->x) / (high->x - low->x);
}

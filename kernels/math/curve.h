// Piecewise linear functions, level beyond their ends. All of a model's share one array of knots.
#pragma once

#include "portable.h"

typedef struct {
  double x, y;
} Knot;

typedef struct {
  int32_t first, count; // no knots: there is no curve
} Curve;

// The last knot that is not beyond x, or else the first.
INLINE const Knot *knot_before(const Knot *knots, Curve curve, double x) {
  const Knot *low = &knots[curve.first];
  for (int32_t count = curve.count; count > 1; count -= count / 2)
    low += low[count / 2].x <= x ? count / 2 : 0;
  return low;
}

INLINE double curve_at(const Knot *knots, Curve curve, double x) {
  const Knot *low = knot_before(knots, curve, x), *high = low + 1;
  if (x <= low->x || high == &knots[curve.first + curve.count]) return low->y;
  return low->y + (high->y - low->y) * (x - low->x) / (high->x - low->x);
}

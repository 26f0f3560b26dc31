// Functions through a table of knots. All of a model's share one array of those.
#pragma once

#include "portable.h"

typedef struct {
  double x, y;
} Knot;

// It is linear between its knots and level beyond them, unless these say otherwise.
typedef struct {
  int32_t first, count; // no knots: there is no curve
  bool extrapolates;    // its last slope goes on
  bool smooth;          // from knot to knot it takes the step 10 s³ - 15 s⁴ + 6 s⁵
} Curve;

// The last knot that is not beyond x, or else the first.
INLINE const Knot *knot_before(const Knot *knots, Curve curve, double x) {
  const Knot *low = &knots[curve.first];
  for (int32_t count = curve.count; count > 1; count -= count / 2)
    low += low[count / 2].x <= x ? count / 2 : 0;
  return low;
}

INLINE const Knot *last_knot(const Knot *knots, Curve curve) {
  return &knots[curve.first + curve.count - 1];
}

// From a knot on, of a curve that is not smooth.
INLINE double slope_after(const Knot *knots, Curve curve, const Knot *low) {
  if (low == last_knot(knots, curve) && !curve.extrapolates) return 0;
  low -= low == last_knot(knots, curve);
  return (low[1].y - low->y) / (low[1].x - low->x);
}

// Of a curve that is not smooth.
INLINE double table_at(const Knot *knots, Curve curve, double x) {
  const Knot *low = knot_before(knots, curve, x);
  if (x <= low->x || (low == last_knot(knots, curve) && !curve.extrapolates)) return low->y;
  low -= low == last_knot(knots, curve);
  return low->y + (low[1].y - low->y) * (x - low->x) / (low[1].x - low->x);
}

INLINE double smooth_step(double s) { return s * s * s * (10 - 15 * s + 6 * s * s); }

// The value at `past` beyond a knot, and before the next. Only the first knot may lie ahead.
INLINE double value_past(const Knot *knots, Curve curve, const Knot *low, double past) {
  if (past <= 0) return low->y;
  if (!curve.smooth) return low->y + slope_after(knots, curve, low) * past;
  if (low == last_knot(knots, curve)) return low->y;
  return low->y + (low[1].y - low->y) * smooth_step(past / (low[1].x - low->x));
}

INLINE double curve_at(const Knot *knots, Curve curve, double x) {
  if (!curve.smooth) return table_at(knots, curve, x);
  const Knot *low = knot_before(knots, curve, x);
  return value_past(knots, curve, low, x - low->x);
}

// The mean between two points with no knot between them, of the curve times the rise 3 s² - 2 s³,
// where s = x / rise is at most 1. The product has a degree of at most 8, so Gauss's five points
// are exact.
INLINE double mean_of_piece(const Knot *knots, Curve curve, const Knot *low, double from, double to,
                            double rise) {
  const double half = (to - from) / 2, middle = from - low->x + half;
  const double central = value_past(knots, curve, low, middle);
  if (!curve.smooth && from >= rise) return central;
  const double point[] = {-0.9061798459386640, -0.5384693101056831, 0, 0.5384693101056831,
                          0.9061798459386640};
  const double weight[] = {0.2369268850561891, 0.4786286704993665, 128. / 225, 0.4786286704993665,
                           0.2369268850561891};
  double excess = 0;
  for (int i = 0; i < 5; i++) {
    const double s = from < rise ? (from + half * (1 + point[i])) / rise : 1;
    const double value = value_past(knots, curve, low, middle + half * point[i]);
    excess += weight[i] / 2 * (s * s * (3 - 2 * s) * value - central);
  }
  return central + excess;
}

// The exact mean from `from` to `to`, or 0 if that is empty. It sums only the pieces in between,
// since a difference of running integrals would lose its digits late in a run.
INLINE double curve_mean(const Knot *knots, Curve curve, double from, double to, double rise) {
  const Knot *low = knot_before(knots, curve, from), *last = last_knot(knots, curve);
  double mean = 0;
  for (double x = from; x < to;) {
    const double knot = x < low->x ? low->x : low < last ? low[1].x : INFINITY;
    const double end = fmin(fmin(knot, to), x < rise ? rise : INFINITY);
    mean += (end - x) / (to - from) * mean_of_piece(knots, curve, low, x, end, rise);
    x = end;
    low += low < last && x >= low[1].x;
  }
  return mean;
}

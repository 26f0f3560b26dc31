// The quadratic B-spline of the transfers, along one axis and in units of cells.
#pragma once

#include "real.h"

// For the grid nodes -1, 0, 1 and 2 of a point at t in [0, 1).
typedef struct {
  double weight[4], distance[4];
} Spline;

// Σ weight × distance², the same at every t. In lengths, this is the paper's D = h²/2.
#define SPLINE_VARIANCE 0.5

// The paper prints the middle weights with a factor 1/8; only 1/4 makes all four sum to 1.
INLINE double spline_weight(double t, int node) {
  double a = square(1 - t), c = square(t), b = 2 - a - c;
  return 0.25 * (node == 0 ? a : node == 1 ? a + b : node == 2 ? b + c : c);
}

INLINE double spline_distance(double t, int node) { return node - 1 - t; }

INLINE Spline spline_at(double t) {
  Spline s;
  UNROLL
  for (int node = 0; node < 4; node++) {
    s.weight[node] = spline_weight(t, node);
    s.distance[node] = spline_distance(t, node);
  }
  return s;
}

// The kinematics of one linear tetrahedron.
//
// Let D hold the edges from corner 0 to corners 1, 2 and 3 as columns, and D0 the same at rest.
// Then F = D D0⁻¹, and an isotropic material sees F only through
//   J = det D / det D0   and   b = F Fᵀ = D G Dᵀ,   with the metric G = D0⁻¹ D0⁻ᵀ.
// So an element stores seven numbers, G and its volume, where D0⁻¹ would take ten.
#pragma once

#include "logarithm.h"
#include "vec3.h"

typedef struct {
  Sym3 metric;
  double volume;
} RestShape;

// The slow part of an element, a division and a logarithm, which a CPU does in loops of their own.
typedef struct {
  double inverse_determinant; // 1 / det D
  double log_j;
} Dilation;

// What a material makes of a deformed element.
typedef struct {
  Mat3 force;        // on corners 1 to 3; corner 0 takes minus their sum
  double energy;     // stored in the element
  double frequency2; // bounds its highest angular frequency squared; infinite once inverted
} Response;

INLINE Mat3 tet_edges(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  return mat3(sub(b, a), sub(c, a), sub(d, a));
}

INLINE double tet_volume(Mat3 edges) { return determinant(edges) / 6; }

INLINE double log_volume_ratio(double rest_volume, double inverse_determinant) {
  return -logarithm(6 * rest_volume * inverse_determinant);
}

// The sum over all four corners of |column|², where corner 0 has minus the sum of the columns.
INLINE double corner_norm2(Mat3 m) { return mat_dot(m, m) + norm2(column_sum(m)); }

// The same sum for the shape functions' gradients at rest, whose dot products G holds.
INLINE double rest_gradient_norm2(Sym3 g) { return 2 * (trace(g) + g.xy + g.yz + g.xz); }

// And now.
INLINE double gradient_norm2(Mat3 edges) {
  return corner_norm2(cofactor(edges)) / square(determinant(edges));
}

INLINE Mat3 left_cauchy_green(Mat3 edges, Sym3 metric) {
  return mat_mul(mat_mul(edges, full(metric)), transpose(edges));
}

// The metric that gives these edges this b.
INLINE Sym3 metric_for(Mat3 edges, Mat3 b) {
  Mat3 gradients = mat_scale(1 / determinant(edges), cofactor(edges)); // D⁻ᵀ
  return symmetric(mat_mul(transpose(gradients), mat_mul(b, gradients)));
}

INLINE RestShape rest_shape(Mat3 edges) {
  RestShape rest = {metric_for(edges, mat_diagonal(1)), tet_volume(edges)};
  return rest;
}

// The corner forces are f = -v σ D⁻ᵀ for the current volume v, so σ = -f Dᵀ / v.
INLINE Sym3 cauchy_stress(Mat3 edges, Mat3 force) {
  return symmetric(mat_scale(-1 / tet_volume(edges), mat_mul(force, transpose(edges))));
}

INLINE Mat3 stress_forces(Mat3 edges, Sym3 stress) {
  return mat_scale(-1. / 6, mat_mul(full(stress), cofactor(edges)));
}

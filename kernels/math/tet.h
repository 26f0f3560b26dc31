// The kinematics of one linear tetrahedron.
//
// Let D hold the edges from corner 0 to corners 1, 2 and 3 as columns, and D0 the same at rest.
// Then F = D D0⁻¹, and an isotropic material sees F only through
//   J = det D / det D0   and   b = F Fᵀ = D G Dᵀ,   with the metric G = D0⁻¹ D0⁻ᵀ.
// So an element stores seven numbers, G and its volume, where D0⁻¹ would take ten.
#ifndef TET_H
#define TET_H

#include "math/logarithm.h"
#include "math/vec3.h"

typedef struct {
  Sym3 metric;
  Real volume;
} RestShape;

// What the edges alone say of an element.
typedef struct {
  Mat3 areas;               // det D times D⁻ᵀ, the gradients of the shape functions 1 to 3
  Real inverse_determinant; // 1 / det D
  Real area_norm2;          // see corner_norm2
} Geometry;

// What a material makes of a deformed element.
typedef struct {
  Mat3 force;      // on corners 1 to 3; corner 0 takes minus their sum
  Real frequency2; // bounds its highest angular frequency squared; infinite once inverted
} Response;

// How far an element is from its rest shape. Mixed precision finds this in double.
typedef struct {
  Sym3 strain;   // b - I
  Real dilation; // J - 1
} Stretch;

// The k-th corner of the side opposite a corner, anticlockwise from outside. They are {1, 2, 3},
// {0, 3, 2}, {0, 1, 3} and {0, 2, 1}, which here are hexadecimal digits from the right.
INLINE int side_corner(int side, int k) { return (int)(0x120310230321 >> (12 * side + 4 * k) & 3); }

INLINE Mat3 tet_edges(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  return mat3(sub(b, a), sub(c, a), sub(d, a));
}

INLINE Real tet_volume(Mat3 edges) { return determinant(edges) * (Real)(1. / 6); }

// The sum over all four corners of |column|², where corner 0 has minus the sum of the columns.
INLINE Real corner_norm2(Mat3 m) { return mat_dot(m, m) + norm2(column_sum(m)); }

// The same sum for the shape functions' gradients at rest, whose dot products G holds.
INLINE Real rest_gradient_norm2(Sym3 g) { return 2 * (trace(g) + g.xy + g.yz + g.xz); }

INLINE Geometry tet_geometry(Mat3 edges) {
  Mat3 areas = cofactor(edges);
  Geometry g = {areas, 1 / dot(edges.x, areas.x), corner_norm2(areas)};
  return g;
}

// And now.
INLINE Real gradient_norm2(Geometry g) { return g.area_norm2 * square(g.inverse_determinant); }

INLINE Sym3 left_cauchy_green(Mat3 edges, Sym3 metric) { return transformed(edges, metric); }

// b - I.
INLINE Sym3 finger_strain(Mat3 edges, Sym3 metric) {
  return symmetric(mat_sub(full(left_cauchy_green(edges, metric)), mat_diagonal(1)));
}

INLINE Mat3 inverse_edges(Geometry g) {
  return mat_scale(g.inverse_determinant, transpose(g.areas));
}

// The metric for which b is I.
INLINE Sym3 present_metric(Geometry g) {
  return symmetric(mat_scale(square(g.inverse_determinant), mat_mul(transpose(g.areas), g.areas)));
}

INLINE RestShape rest_shape(Mat3 edges) {
  RestShape rest = {present_metric(tet_geometry(edges)), tet_volume(edges)};
  return rest;
}

// 1 / J.
INLINE Real density_ratio(Real rest_volume, Geometry g) {
  return 6 * rest_volume * g.inverse_determinant;
}

INLINE Real log_volume_ratio(Real rest_volume, Geometry g) {
  return -logarithm(density_ratio(rest_volume, g));
}

// The corner forces are f = -v σ D⁻ᵀ for the current volume v, so σ = -f Dᵀ / v.
INLINE Sym3 cauchy_stress(Mat3 edges, Mat3 force) {
  return symmetric(mat_scale(-1 / tet_volume(edges), mat_mul(force, transpose(edges))));
}

// The forces -V τ D⁻ᵀ of the Kirchhoff stress τ.
INLINE Mat3 stress_forces(Real rest_volume, Geometry g, Mat3 kirchhoff) {
  return mat_mul(mat_scale(-rest_volume * g.inverse_determinant, kirchhoff), g.areas);
}

// An element that has inverted, or holds no numbers, allows no step.
INLINE Response response_of(Mat3 force, Real frequency2, Geometry g) {
  bool sound = (g.inverse_determinant > 0) & (frequency2 < INFINITY);
  Response r = {force, sound ? frequency2 : INFINITY};
  return r;
}

#endif

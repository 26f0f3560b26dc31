// Vectors and tensors in three dimensions, passed by value.
#ifndef VEC3_H
#define VEC3_H

#include "real.h"

typedef struct {
  Real x, y, z;
} Vec3;

typedef struct {
  Vec3 x, y, z; // columns
} Mat3;

typedef struct {
  Real xx, yy, zz, xy, yz, xz; // VTK's order
} Sym3;

INLINE Vec3 vec3(Real x, Real y, Real z) {
  Vec3 v = {x, y, z};
  return v;
}

INLINE Vec3 zero3(void) { return vec3(0, 0, 0); }
INLINE Vec3 unit_axis(int axis) { return vec3(axis == 0, axis == 1, axis == 2); }
INLINE Real component(Vec3 v, int axis) { return axis == 0 ? v.x : axis == 1 ? v.y : v.z; }
INLINE Vec3 add(Vec3 a, Vec3 b) { return vec3(a.x + b.x, a.y + b.y, a.z + b.z); }
INLINE Vec3 sub(Vec3 a, Vec3 b) { return vec3(a.x - b.x, a.y - b.y, a.z - b.z); }
INLINE Vec3 scale(Real s, Vec3 a) { return vec3(s * a.x, s * a.y, s * a.z); }
INLINE Vec3 add_scaled(Vec3 a, Real s, Vec3 b) { return add(a, scale(s, b)); }
INLINE Vec3 blend(Vec3 a, Vec3 b, Real s) { return add_scaled(a, s, sub(b, a)); }
INLINE Real dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
INLINE Real norm2(Vec3 a) { return dot(a, a); }
INLINE Real norm(Vec3 a) { return sqrt(dot(a, a)); }

INLINE Vec3 cross(Vec3 a, Vec3 b) {
  return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

INLINE Vec3 min3(Vec3 a, Vec3 b) { return vec3(rmin(a.x, b.x), rmin(a.y, b.y), rmin(a.z, b.z)); }

INLINE Vec3 max3(Vec3 a, Vec3 b) { return vec3(rmax(a.x, b.x), rmax(a.y, b.y), rmax(a.z, b.z)); }

INLINE Real largest_magnitude(Vec3 a) { return rmax(fabs(a.x), rmax(fabs(a.y), fabs(a.z))); }

INLINE Real greatest(Vec3 a) { return rmax(a.x, rmax(a.y, a.z)); }
INLINE Real smallest(Vec3 a) { return rmin(a.x, rmin(a.y, a.z)); }
INLINE Real sum_of(Vec3 a) { return a.x + a.y + a.z; }
INLINE Vec3 all3(Real s) { return vec3(s, s, s); }

// These work on each component by itself. Round-off below 0 has the root 0.
INLINE Vec3 multiply3(Vec3 a, Vec3 b) { return vec3(a.x * b.x, a.y * b.y, a.z * b.z); }
INLINE Vec3 divide3(Vec3 a, Vec3 b) { return vec3(a.x / b.x, a.y / b.y, a.z / b.z); }
INLINE Vec3 clamp3(Vec3 a, Vec3 low, Vec3 high) { return min3(max3(a, low), high); }
INLINE Vec3 root3(Vec3 a) {
  return vec3(sqrt(rmax(a.x, 0)), sqrt(rmax(a.y, 0)), sqrt(rmax(a.z, 0)));
}

// The zero vector stays zero.
INLINE Vec3 unit(Vec3 a) {
  Real length = norm(a);
  return length > 0 ? scale(1 / length, a) : a;
}

// The part of `a` at right angles to the unit vector `normal`.
INLINE Vec3 tangential(Vec3 a, Vec3 normal) { return add_scaled(a, -dot(a, normal), normal); }

// `a`, shortened if need be to the length `limit`.
INLINE Vec3 clip(Vec3 a, Real limit) {
  Real length2 = norm2(a);
  return length2 > limit * limit ? scale(limit / sqrt(length2), a) : a;
}

INLINE Mat3 mat3(Vec3 x, Vec3 y, Vec3 z) {
  Mat3 m = {x, y, z};
  return m;
}

INLINE Mat3 mat_diagonal(Real s) { return mat3(vec3(s, 0, 0), vec3(0, s, 0), vec3(0, 0, s)); }
INLINE Mat3 mat_add(Mat3 a, Mat3 b) { return mat3(add(a.x, b.x), add(a.y, b.y), add(a.z, b.z)); }
INLINE Mat3 mat_sub(Mat3 a, Mat3 b) { return mat3(sub(a.x, b.x), sub(a.y, b.y), sub(a.z, b.z)); }

INLINE Mat3 mat_scale(Real s, Mat3 a) { return mat3(scale(s, a.x), scale(s, a.y), scale(s, a.z)); }

INLINE Mat3 scale_columns(Vec3 s, Mat3 a) {
  return mat3(scale(s.x, a.x), scale(s.y, a.y), scale(s.z, a.z));
}

INLINE Vec3 mat_apply(Mat3 m, Vec3 v) {
  return add_scaled(add_scaled(scale(v.x, m.x), v.y, m.y), v.z, m.z);
}

INLINE Mat3 mat_mul(Mat3 a, Mat3 b) {
  return mat3(mat_apply(a, b.x), mat_apply(a, b.y), mat_apply(a, b.z));
}

// These add to their first argument a term at a time, which makes a chain of fused operations.
INLINE Vec3 add_applied(Vec3 sum, Mat3 m, Vec3 v) {
  return add_scaled(add_scaled(add_scaled(sum, v.x, m.x), v.y, m.y), v.z, m.z);
}

INLINE Mat3 mat_add_product(Mat3 sum, Mat3 a, Mat3 b) {
  return mat3(add_applied(sum.x, a, b.x), add_applied(sum.y, a, b.y), add_applied(sum.z, a, b.z));
}

INLINE Real mat_dot(Mat3 a, Mat3 b) { return dot(a.x, b.x) + dot(a.y, b.y) + dot(a.z, b.z); }
INLINE Vec3 column_dots(Mat3 a, Mat3 b) {
  return vec3(dot(a.x, b.x), dot(a.y, b.y), dot(a.z, b.z));
}
INLINE Vec3 column_sum(Mat3 m) { return add(add(m.x, m.y), m.z); }

INLINE Mat3 transpose(Mat3 m) {
  return mat3(vec3(m.x.x, m.y.x, m.z.x), vec3(m.x.y, m.y.y, m.z.y), vec3(m.x.z, m.y.z, m.z.z));
}

// det(m) times the inverse transpose.
INLINE Mat3 cofactor(Mat3 m) { return mat3(cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y)); }
INLINE Real determinant(Mat3 m) { return dot(m.x, cross(m.y, m.z)); }

INLINE Mat3 inverse(Mat3 m) { return mat_scale(1 / determinant(m), transpose(cofactor(m))); }

INLINE Mat3 outer(Vec3 a, Vec3 b) { return mat3(scale(b.x, a), scale(b.y, a), scale(b.z, a)); }

// The matrix that takes v to w × v.
INLINE Mat3 cross_matrix(Vec3 w) {
  return mat3(vec3(0, w.z, -w.y), vec3(-w.z, 0, w.x), vec3(w.y, -w.x, 0));
}

// Rodrigues' formula: I + sin θ K + (1 - cos θ) K², where K crosses with the unit axis.
INLINE Mat3 rotation(Vec3 axis, Real angle) {
  Mat3 k = cross_matrix(axis);
  return mat_add(mat_diagonal(1),
                 mat_add(mat_scale(sin(angle), k), mat_scale(1 - cos(angle), mat_mul(k, k))));
}

INLINE Mat3 full(Sym3 s) {
  return mat3(vec3(s.xx, s.xy, s.xz), vec3(s.xy, s.yy, s.yz), vec3(s.xz, s.yz, s.zz));
}

// The upper triangle of a matrix that is known to be symmetric.
INLINE Sym3 symmetric(Mat3 m) {
  Sym3 s = {m.x.x, m.y.y, m.z.z, m.y.x, m.z.y, m.z.x};
  return s;
}

// s + weight r ⊗ r
INLINE Sym3 add_dyad(Sym3 s, Real weight, Vec3 r) {
  return symmetric(mat_add(full(s), outer(scale(weight, r), r)));
}

// m s mᵀ
INLINE Sym3 transformed(Mat3 m, Sym3 s) {
  return symmetric(mat_mul(mat_mul(m, full(s)), transpose(m)));
}

INLINE Real trace(Sym3 s) { return s.xx + s.yy + s.zz; }

INLINE Real von_mises(Sym3 s) {
  return sqrt((square(s.xx - s.yy) + square(s.yy - s.zz) + square(s.zz - s.xx)) / 2 +
              3 * (square(s.xy) + square(s.yz) + square(s.xz)));
}

#endif

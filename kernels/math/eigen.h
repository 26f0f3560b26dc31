// The principal values and axes of a symmetric tensor, by Jacobi's rotations. Nothing here
// branches, so loops over it vectorise.
#ifndef EIGEN_H
#define EIGEN_H

#include "vec3.h"

// The tensor is `axes rest axesᵀ`, and the rotations make the rest diagonal.
typedef struct {
  Vec3 diagonal, off; // the latter is yz, zx and xy
  Mat3 axes;
} Eigen;

INLINE Eigen begin_eigen(Sym3 s) {
  const Eigen e = {vec3(s.xx, s.yy, s.zz), vec3(s.yz, s.xz, s.xy), mat_diagonal(1)};
  return e;
}

// Clears the xy term by the smaller of two angles, and renames the axes so that the next call takes
// the next pair. Three calls make a sweep, which squares the error.
INLINE Eigen rotate_eigen(Eigen e) {
  const Real half = (e.diagonal.y - e.diagonal.x) / 2, xy = e.off.z;
  const Real root = sqrt(square(half) + square(xy)) + (Real)1e-30;
  const Real t = xy / (half + (half < 0 ? -root : root)), c = 1 / sqrt(1 + t * t), s = t * c;
  const Eigen next = {vec3(e.diagonal.y + t * xy, e.diagonal.z, e.diagonal.x - t * xy),
                      vec3(c * e.off.y - s * e.off.x, 0, s * e.off.y + c * e.off.x),
                      mat3(add_scaled(scale(c, e.axes.y), s, e.axes.x), e.axes.z,
                           add_scaled(scale(c, e.axes.x), -s, e.axes.y))};
  return next;
}

// Above 0 while another sweep is needed. The tensor is a strain, and so is known only to round-off.
INLINE Real eigen_error(Eigen e) {
#ifdef SINGLE
  const Real tolerance = 1e-6F, round_off = 1e-12F;
#else
  const Real tolerance = 1e-12, round_off = 1e-17;
#endif
  return largest_magnitude(e.off) - tolerance * largest_magnitude(e.diagonal) - round_off;
}

enum { MOST_SWEEPS = 8 };

INLINE Sym3 from_principal(Mat3 axes, Vec3 value) {
  return symmetric(mat_mul(scale_columns(value, axes), transpose(axes)));
}

// Whether a principal value reaches a limit, which is so unless limit I - s has positive minors.
INLINE bool reaches(Sym3 s, Real limit) {
  const Mat3 room = mat_sub(mat_diagonal(limit), full(s));
  return (room.x.x <= 0) | (room.x.x * room.y.y <= square(room.x.y)) | (determinant(room) <= 0);
}

#endif

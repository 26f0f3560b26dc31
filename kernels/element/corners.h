// What keeps a hex's corners from turning inside out.
//
// One point sees only the whole volume, and a metal's hourglass modes yield. So a sharp load could
// push a node through the face below it, and contact would lose the surface. A corner whose
// Jacobian falls below a tenth of the centre's is therefore pushed back, by the shear modulus on
// its eighth of the volume. A hex that is nearly that bad at rest may fall a tenth below what it
// has.
#ifndef CORNERS_H
#define CORNERS_H

#include "hourglass.h"

#define LEAST_JACOBIAN ((Real)0.1)

// In the basis of the mean edges.
INLINE Mat3 corner_tangents(Averaging a, Hourglass present, int corner) {
  const Modes m = {mat_sub(mat_diagonal(1), mat_mul(present.bends, a.mixing)), present.bends,
                   present.warp};
  return hex_tangents(m, corner_at(corner));
}

// The least of `least` and the eight corners' Jacobians.
INLINE Real least_jacobian(Averaging a, Hourglass present, Real least) {
  UNROLL
  for (int corner = 0; corner < 8; corner++)
    least = rmin(determinant(corner_tangents(a, present, corner)), least);
  return least;
}

INLINE Real sum_of_sizes(Vec3 v) { return fabs(v.x) + fabs(v.y) + fabs(v.z); }

// No corner's Jacobian is below this, and most hexes need no more to be known. The norm of the
// mixing is at most its square plus a quarter.
INLINE Real jacobian_bound(Averaging a, Hourglass h) {
  const Real bends = sum_of_sizes(h.bends.x) + sum_of_sizes(h.bends.y) + sum_of_sizes(h.bends.z);
  return 1 - sum_of_sizes(h.warp) - bends * (1 + mat_dot(a.mixing, a.mixing) + (Real)0.25);
}

typedef struct {
  Hourglass moments;
  Real energy;
} Resistance;

INLINE Resistance add_corner(Resistance r, Averaging a, Hourglass present, int corner, Real least,
                             Real volume) {
  const Mat3 tangents = corner_tangents(a, present, corner), areas = cofactor(tangents);
  const Real lack = rmin(dot(tangents.x, areas.x) - least, 0), push = volume / 8 * lack;
  const Modes m = from_tangents(mat_scale(push, areas), corner_at(corner));
  r.moments.bends =
      mat_add(r.moments.bends, mat_sub(m.bends, mat_mul(m.edges, transpose(a.mixing))));
  r.moments.warp = add(r.moments.warp, m.warp);
  r.energy += push * lack / 2;
  return r;
}

#endif

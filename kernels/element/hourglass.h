// What resists the modes of a hex that its one point does not see, in the units of pack.h.
//
// The bends and the warp, in the basis of the mean edges, are numbers that no affine motion
// changes. Their changes are strains that vary across the element: that of the bend ξη along the
// edge ξ is ε_ξξ = r η. As in Belytschko and Bindeman (1993), the shear that would come with such a
// strain is dropped and the stress across it is zero, so the element neither locks nor needs a
// coefficient.
//
// What varies along an axis is then the bending and twisting of a plate across that axis, in plane
// stress. The warp gives three uniaxial strains that vary along two axes each.
#ifndef HOURGLASS_H
#define HOURGLASS_H

#include "math/hex.h"

// As amplitudes, each vector is a mode. As strains or stresses, each column is a plate's: two
// normal components and a shear.
typedef struct {
  Mat3 bends;
  Vec3 warp;
} Hourglass;

// The metric's diagonal is one over the squares of the edges. A plate's shear strain is kept times
// its two edges, which saves their roots.
typedef struct {
  Vec3 metric, edge2;
  Vec3 shear; // for each plate: one over the squares of both its edges
  Real poisson, plane_modulus, young;
} Plates;

INLINE Plates plates_of(Sym3 g, Real poisson) {
  const Vec3 shear = vec3(g.yy * g.zz, g.zz * g.xx, g.xx * g.yy);
  Plates p = {
      vec3(g.xx, g.yy, g.zz), scale(1 / (g.xx * shear.x), shear), shear, poisson, 2 / (1 - poisson),
      2 * (1 + poisson)};
  return p;
}

// (D/σ)⁻ᵀ.
INLINE Mat3 dual_edges(Real scale, Geometry g) {
  return mat_scale(scale * g.inverse_determinant, g.areas);
}

INLINE Hourglass amplitudes(Mat3 dual, Mat3 bends, Vec3 warp) {
  Hourglass a = {mat_mul(transpose(dual), bends), mat_apply(transpose(dual), warp)};
  return a;
}

INLINE Hourglass hourglass_add(Hourglass a, Hourglass b) {
  Hourglass sum = {mat_add(a.bends, b.bends), add(a.warp, b.warp)};
  return sum;
}

INLINE Hourglass hourglass_sub(Hourglass a, Hourglass b) {
  Hourglass difference = {mat_sub(a.bends, b.bends), sub(a.warp, b.warp)};
  return difference;
}

INLINE Hourglass hourglass_scale(Real s, Hourglass a) {
  Hourglass scaled = {mat_scale(s, a.bends), scale(s, a.warp)};
  return scaled;
}

INLINE Hourglass hourglass_strain(Plates p, Hourglass change) {
  const Mat3 r = change.bends;
  const Vec3 t = vec3(r.x.x * p.edge2.x, r.y.y * p.edge2.y, r.z.z * p.edge2.z);
  Hourglass strain = {mat3(vec3(r.z.y, r.y.z, t.y + t.z), vec3(r.x.z, r.z.x, t.z + t.x),
                           vec3(r.y.x, r.x.y, t.x + t.y)),
                      change.warp};
  return strain;
}

// The amplitudes that have the normal components of some plates, and `twist` for the rest.
INLINE Mat3 bends_of(Mat3 plates, Vec3 twist) {
  return mat3(vec3(twist.x, plates.z.y, plates.y.x), vec3(plates.z.x, twist.y, plates.x.y),
              vec3(plates.y.y, plates.x.x, twist.z));
}

// The inverse of hourglass_strain.
INLINE Hourglass amplitudes_of_strain(Plates p, Hourglass strain) {
  const Mat3 e = strain.bends;
  const Real half = (e.x.z + e.y.z + e.z.z) / 2;
  Hourglass change = {bends_of(e, vec3(p.metric.x * (half - e.x.z), p.metric.y * (half - e.y.z),
                                       p.metric.z * (half - e.z.z))),
                      strain.warp};
  return change;
}

INLINE Vec3 plate_stress(Plates p, Real shear, Vec3 e) {
  return vec3(p.plane_modulus * (e.x + p.poisson * e.y), p.plane_modulus * (e.y + p.poisson * e.x),
              shear * e.z);
}

INLINE Mat3 plate_stresses(Plates p, Mat3 e) {
  return mat3(plate_stress(p, p.shear.x, e.x), plate_stress(p, p.shear.y, e.y),
              plate_stress(p, p.shear.z, e.z));
}

INLINE Hourglass hourglass_stress(Plates p, Hourglass e) {
  Hourglass stress = {plate_stresses(p, e.bends), scale(p.young, e.warp)};
  return stress;
}

// 1 for each plate that has a bit, as in Model.bending.
INLINE Vec3 bending_plates(uint32_t bits) {
  return vec3((Real)(int32_t)(bits & 1), (Real)(int32_t)(bits >> 1 & 1),
              (Real)(int32_t)(bits >> 2 & 1));
}

// Work per volume: that of the plates which bend a wall, and the rest.
typedef struct {
  Real bending, spurious;
} HourglassWork;

// The mean of ξ² is 1/3.
INLINE HourglassWork hourglass_work(Hourglass stress, Hourglass strain, uint32_t bending) {
  const Vec3 plates = scale((Real)(1. / 3), column_dots(stress.bends, strain.bends)),
             real = bending_plates(bending);
  const HourglassWork work = {dot(real, plates),
                              dot(sub(all3(1), real), plates) +
                                  dot(stress.warp, strain.warp) * (Real)(1. / 9)};
  return work;
}

// The energy's derivatives by the amplitudes.
INLINE Hourglass hourglass_moments(Plates p, Real volume, Hourglass stress) {
  const Mat3 s = mat_scale(volume * (Real)(1. / 3), stress.bends);
  Hourglass moments = {bends_of(s, vec3(p.edge2.x * (s.y.z + s.z.z), p.edge2.y * (s.z.z + s.x.z),
                                        p.edge2.z * (s.x.z + s.y.z))),
                       scale(volume * (Real)(1. / 9), stress.warp)};
  return moments;
}

// The forces on the modes, from the moments and from those on the edges D. The amplitudes ρ are
// σ D⁻¹ H, so a moment m gives its own mode the force f = -σ D⁻ᵀ m, and D/σ the force -f ρᵀ.
INLINE Modes modal_forces(Averaging a, Mat3 dual, Hourglass present, Hourglass moments,
                          Mat3 on_edges) {
  const Mat3 bends = mat_mul(dual, moments.bends);
  const Vec3 warp = mat_apply(dual, moments.warp);
  const Mat3 edges =
      mat_add_product(mat_add(mat_scale(a.scale, on_edges), outer(warp, present.warp)), bends,
                      transpose(present.bends));
  Modes force = {edges, mat_sub(mat_mul(edges, transpose(a.mixing)), bends), scale(-1, warp)};
  return force;
}

// Bounds ω² without the pressure, given the bound for the tet with the edges D. That tet's corners
// count the sum of its gradients too, which a hex's modes do not. No plate's modulus is above the
// one used here.
INLINE Real hex_frequency2(Real of_tet, Geometry g, Averaging a, Hourglass present, Real poisson) {
  const Real areas2 = mat_dot(g.areas, g.areas);
  const Real plate = rmax(2 * (1 + fabs(poisson)) / (3 * (1 - poisson)), (Real)(2. / 3));
  const Real leverage = 1 + mat_dot(present.bends, present.bends) + norm2(present.warp);
  const Real bound = square(a.scale) * (1 + mat_dot(a.mixing, a.mixing)) * areas2 *
                     (of_tet / g.area_norm2 + 4 * plate * leverage * square(g.inverse_determinant));
  return bound < INFINITY ? bound : INFINITY;
}

#endif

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
//
// The plates' strains are the covariant ones, the products of the edges with the bends' changes, as
// in a shell's assumed natural strains. Any others would mix a skew hex's bending into its
// transverse shear, and a thin one would lock.
#ifndef HOURGLASS_H
#define HOURGLASS_H

#include "math/hex.h"

// As amplitudes, each vector is a mode. As strains or stresses, each column is a plate's: two
// normal components and a shear.
typedef struct {
  Mat3 bends;
  Vec3 warp;
} Hourglass;

// The plate across ξ has the edges η and ζ, and so on in turn. Its first axis is along its first
// edge, and its second is square to that. Its shear strain is kept times its area, which saves a
// root. Each vector has a number for each plate.
typedef struct {
  Sym3 metric, products;   // of the edges' duals, and of the edges
  Vec3 per_length2, slant; // 1 / a·a and a·b / a·a, for the edges a and b
  Vec3 shear;              // one over the square of the area
  Real poisson, plane_modulus, young;
} Plates;

INLINE Vec3 reciprocals(Vec3 v) {
  return scale(1 / (v.x * v.y * v.z), vec3(v.y * v.z, v.z * v.x, v.x * v.y));
}

INLINE Plates plates_of(Sym3 g, Real poisson) {
  const Mat3 minors = cofactor(full(g));
  const Real per_volume2 = dot(full(g).x, minors.x), volume2 = 1 / per_volume2;
  const Sym3 products = {volume2 * minors.x.x, volume2 * minors.y.y, volume2 * minors.z.z,
                         volume2 * minors.x.y, volume2 * minors.y.z, volume2 * minors.x.z};
  const Vec3 per_length2 = reciprocals(vec3(products.yy, products.zz, products.xx));
  Plates p = {g,
              products,
              per_length2,
              multiply3(per_length2, vec3(products.yz, products.xz, products.xy)),
              scale(per_volume2, reciprocals(vec3(g.xx, g.yy, g.zz))),
              poisson,
              2 / (1 - poisson),
              2 * (1 + poisson)};
  return p;
}

// One over the squares of the plates' heights over their first edges.
INLINE Vec3 per_height2(Plates p) {
  return multiply3(p.shear, vec3(p.products.yy, p.products.zz, p.products.xx));
}

// The plates' strains from their covariant components, of which `ab` is the sum of the mixed two.
INLINE Mat3 from_covariant(Plates p, Vec3 aa, Vec3 bb, Vec3 ab) {
  const Vec3 lean = multiply3(p.slant, aa), rest = sub(ab, lean);
  return transpose(mat3(multiply3(p.per_length2, aa),
                        multiply3(per_height2(p), sub(bb, multiply3(p.slant, rest))),
                        sub(rest, lean)));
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
  const Mat3 c = mat_mul(full(p.products), change.bends);
  Hourglass strain = {from_covariant(p, vec3(c.z.y, c.x.z, c.y.x), vec3(c.y.z, c.z.x, c.x.y),
                                     vec3(c.y.y + c.z.z, c.z.z + c.x.x, c.x.x + c.y.y)),
                      change.warp};
  return strain;
}

// The covariant bends that have the plates' normal components, and `twist` for the rest.
INLINE Mat3 bends_of(Vec3 aa, Vec3 bb, Vec3 twist) {
  return mat3(vec3(twist.x, bb.z, aa.y), vec3(aa.z, twist.y, bb.x), vec3(bb.y, aa.x, twist.z));
}

// The inverse of hourglass_strain.
INLINE Hourglass amplitudes_of_strain(Plates p, Hourglass strain) {
  const Mat3 e = transpose(strain.bends);
  const Vec3 aa = multiply3(e.x, vec3(p.products.yy, p.products.zz, p.products.xx));
  const Vec3 lean = multiply3(p.slant, aa), rest = add(e.z, lean), ab = add(rest, lean);
  const Vec3 bb = add(multiply3(e.y, reciprocals(per_height2(p))), multiply3(p.slant, rest));
  Hourglass change = {mat_mul(full(p.metric), bends_of(aa, bb, sub(all3(sum_of(ab) / 2), ab))),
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
  const Mat3 s = transpose(mat_scale(volume * (Real)(1. / 3), stress.bends));
  const Vec3 bb = multiply3(per_height2(p), s.y), ab = sub(s.z, multiply3(p.slant, bb));
  const Vec3 aa = sub(multiply3(p.per_length2, s.x), multiply3(p.slant, add(s.z, ab)));
  Hourglass moments = {
      mat_mul(full(p.products), bends_of(aa, bb, vec3(ab.y + ab.z, ab.z + ab.x, ab.x + ab.y))),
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

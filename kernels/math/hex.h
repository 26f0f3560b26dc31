// The kinematics of one trilinear hexahedron.
//
// With ξ, η and ζ from -1 to 1, twice a point's offset from the centre is
//   G (ξ, η, ζ) + H (ηζ, ζξ, ξη) + ξηζ w.
// These seven vectors are the hex's modes. The columns of G are its mean edges, and H and w are
// zero in a parallelepiped.
//
// The mean of F over the rest shape is Σ mode ⊗ ∂V/∂mode / V, with the derivatives taken at rest
// (Flanagan and Belytschko, 1981). That is D D0⁻¹ for the edges D = σ (G + H M), where σ and M are
// constants. So a material sees a hex as the tet with those edges, and σ gives it the same volume.
#ifndef HEX_H
#define HEX_H

#include "exponential.h"
#include "tet.h"

typedef struct {
  Mat3 edges, bends; // G and H
  Vec3 warp;
} Modes;

// What takes the modes to D.
typedef struct {
  Mat3 mixing; // M
  Real scale;  // σ
} Averaging;

INLINE Modes scale_modes(Real s, Modes m) {
  Modes scaled = {mat_scale(s, m.edges), mat_scale(s, m.bends), scale(s, m.warp)};
  return scaled;
}

// The Jacobian's integral, in which only its terms in 1, ξ², η² and ζ² remain.
INLINE Real hex_volume(Modes m) {
  return determinant(m.edges) - mat_dot(m.edges, cofactor(m.bends)) * (Real)(1. / 3);
}

// It does not depend on the warp.
INLINE Modes volume_gradient(Modes m) {
  const Mat3 g = m.edges, h = m.bends;
  const Mat3 mixed =
      mat3(add(cross(h.z, g.y), cross(g.z, h.y)), add(cross(g.x, h.z), cross(h.x, g.z)),
           add(cross(h.y, g.x), cross(g.y, h.x)));
  Modes gradient = {mat_sub(cofactor(g), mat_scale((Real)(1. / 3), cofactor(h))),
                    mat_scale((Real)(1. / 3), mixed), zero3()};
  return gradient;
}

// Of a volume's gradient with anything.
INLINE Real modes_dot(Modes gradient, Modes m) {
  return mat_dot(gradient.edges, m.edges) + mat_dot(gradient.bends, m.bends);
}

// As a tet's gradient_norm2 is: 6/h² for a cube of side h.
INLINE Real hex_gradient_norm2(Modes gradient, Real volume) {
  return 2 * modes_dot(gradient, gradient) / square(volume);
}

INLINE Real cube_root(Real x) { return exponential(logarithm(x) * (Real)(1. / 3)); }

INLINE Mat3 mean_edges(Averaging a, Modes m) {
  return mat_scale(a.scale, mat_add_product(m.edges, m.bends, a.mixing));
}

INLINE Averaging averaging_with(Mat3 mixing, Modes rest) {
  Averaging a = {mixing, 1};
  a.scale = cube_root(hex_volume(rest) / tet_volume(mean_edges(a, rest)));
  return a;
}

INLINE Averaging averaging_of(Modes rest) {
  const Modes b = volume_gradient(rest);
  return averaging_with(
      mat_scale(1 / determinant(b.edges), mat_mul(transpose(b.bends), cofactor(b.edges))), rest);
}

// The derivatives by ξ, η and ζ, doubled, so that their determinant is a parallelepiped's volume.
INLINE Mat3 hex_tangents(Modes m, Vec3 at) {
  const Mat3 g = m.edges, h = m.bends;
  return mat3(add_scaled(add_scaled(add_scaled(g.x, at.y, h.z), at.z, h.y), at.y * at.z, m.warp),
              add_scaled(add_scaled(add_scaled(g.y, at.z, h.x), at.x, h.z), at.z * at.x, m.warp),
              add_scaled(add_scaled(add_scaled(g.z, at.x, h.y), at.y, h.x), at.x * at.y, m.warp));
}

// Its transpose.
INLINE Modes from_tangents(Mat3 t, Vec3 at) {
  Modes m = {t,
             mat3(add_scaled(scale(at.z, t.y), at.y, t.z), add_scaled(scale(at.x, t.z), at.z, t.x),
                  add_scaled(scale(at.y, t.x), at.x, t.y)),
             mat_apply(t, vec3(at.y * at.z, at.z * at.x, at.x * at.y))};
  return m;
}

INLINE Vec3 corner_at(int bits) {
  return vec3(bits & 1 ? 1 : -1, bits & 2 ? 1 : -1, bits & 4 ? 1 : -1);
}

#endif

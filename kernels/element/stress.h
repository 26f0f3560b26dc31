// One tet's forces and frequency, in the units of pack.h: μ and the density are 1.
#ifndef STRESS_H
#define STRESS_H

#include "material/logarithmic.h"
#include "material/plasticity.h"
#include "tet.h"

// The compressible neo-Hookean solid has W = (I1 - 3)/2 - ln J + λ/2 (ln J)².
// With I1 = D : D G and ∂(ln J)/∂D = D⁻ᵀ, the forces are
//   -V ∂W/∂D = -V (D G + k D⁻ᵀ) = -V (b + k I) D⁻ᵀ,   k = λ ln J - 1.
// The first form is the cheaper. Its two terms nearly cancel, and in floats their round-off would
// be a torque. The second keeps that round-off in a symmetric stress, which has none.
INLINE Mat3 neo_hookean_forces(Real k, RestShape rest, Mat3 edges, Geometry g) {
#ifdef SINGLE
  return stress_forces(rest.volume, g,
                       mat_add(full(left_cauchy_green(edges, rest.metric)), mat_diagonal(k)));
#else
  return mat_add_product(mat_scale(-rest.volume * k * g.inverse_determinant, g.areas), edges,
                         mat_scale(-rest.volume, full(rest.metric)));
#endif
}

// Moving the corners by u changes F by dF and gives L = dF F⁻¹. The energy's second variation is
//   |dF|² + λ (tr L)² - k tr(L L) ≤ (S0 + (λ + |k|) S) Σ|u|²,
// where S0 and S sum the shape functions' squared gradients at rest and now. Each corner has the
// mass V/4, which bounds the frequency.
INLINE Response neo_hookean(Real lambda, RestShape rest, Mat3 edges, Geometry g, Real log_j) {
  Real k = lambda * log_j - 1;
  Real stiffness =
      rest_gradient_norm2(rest.metric) + (rmax(lambda, 0) + fabs(k)) * gradient_norm2(g);
  return response_of(neo_hookean_forces(k, rest, edges, g), 4 * stiffness, g);
}

// I1 - 3 and 2 ln J agree to first order in the strain, so their difference would be round-off.
// With E = b - I, J² = det(I + E) = 1 + tr E + I2(E) + det E gives it as terms of second order:
//   I1 - 3 - 2 ln J = (J² - 1 - 2 ln J) - I2(E) - det E.
INLINE Real neo_hookean_energy(Real lambda, RestShape rest, Mat3 edges) {
  Sym3 e = symmetric(mat_sub(full(left_cauchy_green(edges, rest.metric)), mat_diagonal(1)));
  Mat3 minors = cofactor(full(e));
  Real j = determinant(edges) / (6 * rest.volume), log_j = logarithm(j);
  Real shear = (j - 1) * (j + 1) - 2 * log_j - trace(symmetric(minors)) - dot(full(e).x, minors.x);
  return rest.volume * (shear / 2 + logarithmic_energy(lambda, log_j));
}

INLINE Response metal_response(Real rest_volume, Geometry g, Distortion d) {
  return response_of(stress_forces(rest_volume, g, full(d.deviator)),
                     4 * distortion_modulus(d) * gradient_norm2(g), g);
}

// Damping of ratio ξ shortens the stable step by √(1 + ξ²) + ξ, which counts as a higher frequency.
INLINE Response add_pressure(Response r, Real rest_volume, Geometry g, Pressure p) {
  const Real j = 1 / density_ratio(rest_volume, g), per_mass = 4 * j * gradient_norm2(g);
  const Real undamped = r.frequency2 + per_mass * (j * rmax(p.stiffness, 0) + fabs(p.value));
  const Real damping = per_mass * p.viscosity / 2; // ξ ω
  return response_of(mat_add(r.force, mat_scale(p.value * (Real)(1. / 6), g.areas)),
                     square(sqrt(undamped + square(damping)) + damping), g);
}

// A second variation of the form  a |dF|² + b tr(L L) + c (tr L)².
typedef struct {
  Real a, b, c;
} Moduli;

INLINE Moduli neo_hookean_moduli(Real lambda, Real log_j) {
  Moduli m = {1, 1 - lambda * log_j, lambda};
  return m;
}

// A metal is stiffest when it unloads. Terms of the order of its stress over μ are left out.
INLINE Moduli metal_moduli(Real log_j) {
  Moduli m = {isochoric_factor(log_j), 1, (Real)(-2. / 3)};
  return m;
}

// The stiffness times a motion, which changes the edges by `motion`. A pressure adds
//   p J (tr(L L) - (tr L)²) + J² k (tr L)² - J δp tr L,
// where k is the element's own part of its stiffness, and δp the change of the rest.
INLINE Mat3 tangent_forces(Moduli m, RestShape rest, Geometry g, Pressure p, Mat3 motion) {
  const Real j = 1 / density_ratio(rest.volume, g);
  const Mat3 turned = mat_mul(mat_scale(g.inverse_determinant, g.areas), transpose(motion)); // Lᵀ
  const Real swelling = (m.c + j * (j * p.stiffness - p.value)) * trace(symmetric(turned));
  const Mat3 stress =
      mat_add(mat_scale(m.b + j * p.value, turned), mat_diagonal(swelling - j * p.change));
  return mat_add_product(stress_forces(-rest.volume, g, stress), motion,
                         mat_scale(rest.volume * m.a, full(rest.metric)));
}

#endif

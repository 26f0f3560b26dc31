// The compressible neo-Hookean solid, with W = (I1 - 3)/2 - ln J + λ/2 (ln J)².
#ifndef NEO_HOOKEAN_H
#define NEO_HOOKEAN_H

#include "hyperelastic.h"
#include "math/exponential.h"

// With I1 = D : D G and ∂(ln J)/∂D = D⁻ᵀ, the forces are
//   -V ∂W/∂D = -V (D G + k D⁻ᵀ) = -V (b + k I) D⁻ᵀ,   k = λ ln J - 1.
// The first form is the cheaper, but its two terms nearly cancel. Floats need the second, with the
// strain b - I.
INLINE Mat3 neo_hookean_forces(Real dilating, RestShape rest, Mat3 edges, Geometry g, Sym3 strain) {
#ifdef SINGLE
  (void)edges;
  return stress_forces(rest.volume, g, mat_add(full(strain), mat_diagonal(dilating)));
#else
  (void)strain;
  const Real k = dilating - 1;
  return mat_add_product(mat_scale(-rest.volume * k * g.inverse_determinant, g.areas), edges,
                         mat_scale(-rest.volume, full(rest.metric)));
#endif
}

// Moving the corners by u changes F by dF and gives L = dF F⁻¹. The energy's second variation is
//   |dF|² + λ (tr L)² - k tr(L L) ≤ (S0 + (λ + |k|) S) Σ|u|²,
// where S0 and S sum the shape functions' squared gradients at rest and now. Each corner has the
// mass V/4, which bounds the frequency.
INLINE Response neo_hookean_response(Real lambda, RestShape rest, Mat3 edges, Geometry g,
                                     Sym3 strain, Real log_j) {
  Real k = lambda * log_j - 1;
  Real stiffness =
      rest_gradient_norm2(rest.metric) + (rmax(lambda, 0) + fabs(k)) * gradient_norm2(g);
  return response_of(neo_hookean_forces(lambda * log_j, rest, edges, g, strain), 4 * stiffness, g);
}

// I1 - 3 and 2 ln J agree to first order in the strain, so their difference would be round-off.
// With E = b - I, J² = det(I + E) = 1 + tr E + I2(E) + det E gives it as terms of second order:
//   I1 - 3 - 2 ln J = (J² - 1 - 2 ln J) - I2(E) - det E.
INLINE Real neo_hookean_energy(Real lambda, Sym3 strain, Real log_j) {
  Mat3 minors = cofactor(full(strain));
  Real shear = square(2 * log_j) * exponential_remainder(2 * log_j) - trace(symmetric(minors)) -
               dot(full(strain).x, minors.x);
  return shear / 2 + logarithmic_energy(lambda, log_j);
}

INLINE Moduli neo_hookean_moduli(Real lambda, Real log_j) {
  Moduli m = {1, 1 - lambda * log_j, lambda};
  return m;
}

#endif

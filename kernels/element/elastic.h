// A tet with no state, of the compressible neo-Hookean solid:
//   W = μ/2 (I1 - 3) - μ ln J + λ/2 (ln J)².
#ifndef ELASTIC_H
#define ELASTIC_H

#include "material/elasticity.h"
#include "tet.h"

// With I1 = D : D G and ∂(ln J)/∂D = D⁻ᵀ, the forces are
//   -V ∂W/∂D = -V (μ D G + k D⁻ᵀ) = -V (μ b + k I) D⁻ᵀ,   k = λ ln J - μ.
// The first form is the cheaper. Its two terms nearly cancel, and in floats their round-off would
// be a torque. The second keeps that round-off in a symmetric stress, which has none.
INLINE Mat3 neo_hookean_forces(Real mu, Real k, RestShape rest, Mat3 edges, Geometry g) {
#ifdef SINGLE
  Mat3 stress =
      mat_add(mat_scale(mu, full(left_cauchy_green(edges, rest.metric))), mat_diagonal(k));
  return mat_mul(mat_scale(-rest.volume * g.inverse_determinant, stress), g.areas);
#else
  return mat_add_product(mat_scale(-rest.volume * k * g.inverse_determinant, g.areas), edges,
                         mat_scale(-rest.volume * mu, full(rest.metric)));
#endif
}

// Moving the corners by u changes F by dF and gives L = dF F⁻¹. The energy's second variation is
//   μ |dF|² + λ (tr L)² - k tr(L L) ≤ (μ S0 + (λ + |k|) S) Σ|u|²,
// where S0 and S sum the shape functions' squared gradients at rest and now. Each corner has the
// mass ρV/4, which bounds the frequency. No mode of a mesh is faster than its fastest element.
INLINE Response neo_hookean_at(Elastic m, RestShape rest, Mat3 edges, Geometry g, Real log_j) {
  Real k = m.lambda * log_j - m.mu;
  Real stiffness =
      m.mu * rest_gradient_norm2(rest.metric) + (rmax(m.lambda, 0) + fabs(k)) * gradient_norm2(g);

  bool sound = (g.inverse_determinant > 0) & (stiffness < INFINITY);
  Response r = {neo_hookean_forces(m.mu, k, rest, edges, g),
                sound ? stiffness * (4 / m.density) : INFINITY};
  return r;
}

INLINE Response neo_hookean(Elastic m, RestShape rest, Mat3 edges) {
  Geometry g = tet_geometry(edges);
  return neo_hookean_at(m, rest, edges, g, log_volume_ratio(rest.volume, g.inverse_determinant));
}

// I1 - 3 and 2 ln J agree to first order in the strain, so their difference would be round-off.
// With E = b - I, J² = det(I + E) = 1 + tr E + I2(E) + det E gives it as terms of second order:
//   I1 - 3 - 2 ln J = (J² - 1 - 2 ln J) - I2(E) - det E.
INLINE Real neo_hookean_energy(Elastic m, RestShape rest, Mat3 edges) {
  Sym3 e = symmetric(mat_sub(full(left_cauchy_green(edges, rest.metric)), mat_diagonal(1)));
  Mat3 minors = cofactor(full(e));
  Real j = determinant(edges) / (6 * rest.volume), log_j = logarithm(j);
  Real shear = (j - 1) * (j + 1) - 2 * log_j - trace(symmetric(minors)) - dot(full(e).x, minors.x);
  return rest.volume / 2 * (m.mu * shear + m.lambda * square(log_j));
}

#endif

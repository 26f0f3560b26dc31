// The compressible neo-Hookean solid: W = μ/2 (I1 - 3) - μ ln J + λ/2 (ln J)².
#pragma once

#include "../tet.h"

typedef struct {
  double density, lambda, mu;
} Elastic;

INLINE Elastic elastic_material(double density, double young, double poisson) {
  Elastic m = {density, young * poisson / ((1 + poisson) * (1 - 2 * poisson)),
               young / (2 * (1 + poisson))};
  return m;
}

// With I1 = D : D G and ∂(ln J)/∂D = D⁻ᵀ, the forces are
//   -V ∂W/∂D = -V (μ D G + k D⁻ᵀ),   k = λ ln J - μ.
//
// Moving the corners by u changes F by dF and gives L = dF F⁻¹. The energy's second variation is
//   μ |dF|² + λ (tr L)² - k tr(L L) ≤ (μ S0 + (λ + |k|) S) Σ|u|²,
// where S0 and S sum the shape functions' squared gradients at rest and now. Each corner has the
// mass ρV/4, which bounds the frequency. No mode of a mesh is faster than its fastest element.
INLINE Response neo_hookean_at(Elastic m, RestShape rest, Mat3 edges, Dilation d) {
  Mat3 areas = cofactor(edges), stretch = mat_mul(edges, full(rest.metric));
  double inverse = d.inverse_determinant, log_j = d.log_j, k = m.lambda * log_j - m.mu;
  double stiffness = m.mu * rest_gradient_norm2(rest.metric) +
                     (greater(m.lambda, 0) + fabs(k)) * corner_norm2(areas) * square(inverse);
  Response r;
  r.force = mat_add(mat_scale(-rest.volume * m.mu, stretch),
                    mat_scale(-rest.volume * k * inverse, areas));
  r.energy = rest.volume *
             (0.5 * m.mu * (mat_dot(edges, stretch) - 3) + (0.5 * m.lambda * log_j - m.mu) * log_j);
  bool sound = (inverse > 0) & (stiffness < INFINITY);
  r.frequency2 = sound ? stiffness * (4 / m.density) : INFINITY;
  return r;
}

INLINE Response neo_hookean(Elastic m, RestShape rest, Mat3 edges) {
  double inverse = 1 / determinant(edges);
  Dilation d = {inverse, log_volume_ratio(rest.volume, inverse)};
  return neo_hookean_at(m, rest, edges, d);
}

// What all metals and all pressures give an element, in the units of pack.h: μ and the density
// are 1.
#ifndef STRESS_H
#define STRESS_H

#include "material/hyperelastic.h"
#include "material/plasticity.h"

INLINE Response metal_response(Real rest_volume, Geometry g, Distortion d) {
  return response_of(stress_forces(rest_volume, g, full(d.deviator)),
                     4 * distortion_modulus(d) * gradient_norm2(g), g);
}

// Damping of ratio ξ shortens the stable step by √(1 + ξ²) + ξ, which counts as a higher frequency.
INLINE Real pressed_frequency2(Real frequency2, Real j, Real gradient2, Pressure p) {
  const Real per_mass = 4 * j * gradient2;
  const Real undamped = frequency2 + per_mass * (j * rmax(p.stiffness, 0) + fabs(p.value));
  const Real damping = per_mass * p.viscosity / 2; // ξ ω
  return square(sqrt(undamped + square(damping)) + damping);
}

INLINE Response add_pressure(Response r, Real rest_volume, Geometry g, Pressure p) {
  return response_of(
      mat_add(r.force, mat_scale(p.value * (Real)(1. / 6), g.areas)),
      pressed_frequency2(r.frequency2, 1 / density_ratio(rest_volume, g), gradient_norm2(g), p), g);
}

// Each of a hex's modes has the mass V/4, as each of a tet's corners has.
INLINE Real pressed_hex_frequency2(Real frequency2, Real j, Real gradient2, Pressure p) {
  const Real pressed = pressed_frequency2(frequency2, j, gradient2 / 2, p);
  return ((j > 0) & (pressed < INFINITY)) ? pressed : INFINITY;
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

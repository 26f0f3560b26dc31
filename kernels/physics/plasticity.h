// Finite-strain J2 plasticity with F = Fe Fp, after Simo (1988).
//
// The elastic left Cauchy-Green tensor is be = D G Dᵀ, with the metric G of tet.h, which plastic
// flow now changes. G is material and be spatial, so the update is objective under any rotation.
// With b̄ = J^(-2/3) be, the energy is μ/2 (tr b̄ - 3) and the Kirchhoff deviator s = μ dev b̄.
#pragma once

#include "material.h"

// The Δε at which the trial stress, less `stiffness` Δε, meets the flow stress. By false position
// (the Illinois kind), which needs no slope: Johnson-Cook's is infinite at the first yield.
INLINE double plastic_increment(const Material *m, const Knot *knots, Wear wear, double trial,
                                double stiffness, double step) {
  double low = 0, above = trial - flow_stress(m, knots, wear, 0), start = wear.strain;
  if (!(above > 0 && step > 0)) return 0;
  double high = trial / stiffness, below = -INFINITY, guess = above / stiffness;
  for (int i = 0, side = 0; i < 60; i++) {
    wear.strain = start + guess;
    double excess = trial - stiffness * guess - flow_stress(m, knots, wear, guess / step);
    if (fabs(excess) <= 1e-12 * trial) break;
    if (excess > 0) {
      low = guess, above = excess, below *= side > 0 ? 0.5 : 1, side = 1;
    } else {
      high = guess, below = excess, above *= side < 0 ? 0.5 : 1, side = -1;
    }
    guess = below == -INFINITY ? high : low + (high - low) * above / (above - below);
  }
  return guess;
}

// The x that gives x I + A, for a deviator A, the determinant 1: x³ - J2 x + J3 = 1.
INLINE double isochoric_mean(Mat3 deviator) {
  double j2 = 0.5 * mat_dot(deviator, deviator), j3 = determinant(deviator), x = 1 + j2 / 3;
  for (int i = 0; i < 4; i++) x -= (x * (x * x - j2) + j3 - 1) / (3 * x * x - j2);
  return x;
}

// The part of an element's response that resists a change of shape. Energies are per rest volume.
typedef struct {
  Mat3 kirchhoff;
  double energy, dissipated;
  double modulus; // times the sum of the squared gradients, this bounds its stiffness
} Shear;

// Updates the metric and the wear. `pressure` is the element's, for the damage.
INLINE Shear metal_shear(const Material *m, const Knot *knots, Mat3 edges, double j,
                         double pressure, double step, Sym3 *metric, Wear *wear) {
  double mu = m->elastic.mu, swell = square(cbrt(j));
  Mat3 b = mat_scale(1 / swell, full(left_cauchy_green(edges, *metric)));
  double mean = trace(symmetric(b)) / 3, dissipated = 0;
  Mat3 deviator = mat_sub(b, mat_diagonal(mean));
  double trial = mu * von_mises(symmetric(deviator)) / j, stiffness = 3 * mu * mean / j;
  double strain = plastic_increment(m, knots, *wear, trial, stiffness, step);
  if (strain > 0) {
    double stress = greater(trial - stiffness * strain, 0);
    dissipated = j * stress * strain;
    Increment increment = {strain, strain / step, dissipated / m->elastic.density,
                           stress > 0 ? -pressure / stress : 0};
    *wear = worn(m, *wear, increment);
    wear->strain += strain;
    deviator = mat_scale(stress / trial, deviator);
    mean = isochoric_mean(deviator);
    *metric = metric_for(edges, mat_scale(swell, mat_add(deviator, mat_diagonal(mean))));
  }
  Shear shear = {mat_scale(mu, deviator), 1.5 * mu * (mean - 1), dissipated,
                 mu * (4. / 3 * mean + 2 * sqrt(mat_dot(deviator, deviator)))};
  return shear;
}

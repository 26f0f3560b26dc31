// Finite-strain J2 plasticity with F = Fe Fp, after Simo (1988).
//
// An element gives the elastic left Cauchy-Green tensor be that it would have without further
// flow, and gets back the one that is left after the radial return.
// With b̄ = J^(-2/3) be, the energy is μ/2 (tr b̄ - 3) and the Kirchhoff deviator s = μ dev b̄.
#pragma once

#include "material.h"
#include "math/vec3.h"

// The Δε at which the trial stress, less `stiffness` Δε, meets the flow stress. By false position
// (the Illinois kind), which needs no slope: Johnson-Cook's is infinite at the first yield.
INLINE double plastic_increment(const Material *m, const Knot *knots, PlasticState plastic,
                                double trial, double stiffness, double step) {
  double low = 0, above = trial - flow_stress(m, knots, plastic, 0), start = plastic.strain;
  if (!(above > 0 && step > 0)) return 0;
  double high = trial / stiffness, below = -INFINITY, guess = above / stiffness;
  for (int i = 0, side = 0; i < 60; i++) {
    plastic.strain = start + guess;
    double excess = trial - stiffness * guess - flow_stress(m, knots, plastic, guess / step);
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
  double j2 = 0.5 * mat_dot(deviator, deviator), j3 = determinant(deviator), x = 1 + j2 * (1. / 3);
  UNROLL
  for (int i = 0; i < 4; i++) x -= (x * (x * x - j2) + j3 - 1) / (3 * x * x - j2);
  return x;
}

// The part of an element's response that resists a change of shape. Energies are per rest volume.
typedef struct {
  Mat3 kirchhoff;
  double energy;
  double modulus; // times the sum of the squared gradients, this bounds its stiffness
} ShearResponse;

// x^(-1/3) without branches or divisions. The upper half of a double's bits is nearly linear in its
// logarithm, which gives a start within 4%, and each of Newton's steps doubles the digits.
INLINE double inverse_cube_root(double x) {
  double upper = from_bits(bits_of(0x1p52) | bits_of(x) >> 32) - 0x1p52;
  double y = from_bits(bits_of(0x553ef0ff - upper * (1. / 3) + 0x1p52) << 32);
  UNROLL
  for (int i = 0; i < 4; i++) y += y * (1. / 3) * (1 - x * y * square(y));
  return y;
}

// An update has three stages. The first and last have no branches, so that a CPU can widen them.

// The state if the step were elastic.
typedef struct {
  Sym3 deviator;            // of b̄
  double mean;              // of b̄'s diagonal
  double j_two_thirds;      // J^(2/3)
  double stress, stiffness; // von Mises, and its fall with plastic strain
} TrialState;

INLINE TrialState elastic_trial(double mu, Sym3 be, double j) {
  double shrink = inverse_cube_root(j), per_j = shrink * square(shrink);
  Mat3 b = mat_scale(square(shrink), full(be));
  double mean = trace(symmetric(b)) * (1. / 3);
  Sym3 deviator = symmetric(mat_sub(b, mat_diagonal(mean)));
  TrialState trial = {deviator, mean, j * shrink, mu * von_mises(deviator) * per_j,
                      3 * mu * mean * per_j};
  return trial;
}

typedef struct {
  double kept;       // the part of the trial stress that is left; 1 without flow
  double dissipated; // per rest volume
} ReturnMapping;

// Updates the plastic state. `pressure` is the element's, for the damage.
INLINE ReturnMapping radial_return(const Material *m, const Knot *knots, double trial,
                                   double stiffness, double j, double pressure, double step,
                                   PlasticState *plastic) {
  ReturnMapping mapping = {1, 0};
  double strain = plastic_increment(m, knots, *plastic, trial, stiffness, step);
  if (!(strain > 0)) return mapping;
  double stress = rmax(trial - stiffness * strain, 0);
  mapping.kept = stress / trial;
  mapping.dissipated = j * stress * strain;
  PlasticIncrement increment = {strain, strain / step, mapping.dissipated / m->elastic.density,
                                stress > 0 ? -pressure / stress : 0};
  *plastic = after_flow(m, *plastic, increment);
  plastic->strain += strain;
  return mapping;
}

// `be` is of use only after flow.
INLINE ShearResponse metal_shear(double mu, TrialState trial, double kept, Mat3 *be) {
  Mat3 deviator = mat_scale(kept, full(trial.deviator));
  double returned = isochoric_mean(deviator), mean = kept < 1 ? returned : trial.mean;
  *be = mat_scale(trial.j_two_thirds, mat_add(deviator, mat_diagonal(mean)));
  ShearResponse shear = {mat_scale(mu, deviator), 1.5 * mu * (mean - 1),
                         mu * (4. / 3 * mean + 2 * sqrt(mat_dot(deviator, deviator)))};
  return shear;
}

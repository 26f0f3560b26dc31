// Finite-strain J2 plasticity with F = Fe Fp, after Simo (1988), in units of the shear modulus.
//
// An element gives the elastic left Cauchy-Green tensor be that it would have without further flow.
// With b̄ = J^(-2/3) be, the energy is (tr b̄ - 3)/2 and the Kirchhoff deviator is dev b̄. The radial
// return shrinks that deviator, and keeps the determinant of b̄ at 1.
#ifndef PLASTICITY_H
#define PLASTICITY_H

#include "math/exponential.h"
#include "math/vec3.h"

// b̄.
typedef struct {
  Sym3 deviator;
  Real mean; // of its diagonal
  Real size; // the deviator's von Mises norm
} Distortion;

// J^(-2/3).
INLINE Real isochoric_factor(Real log_j) { return exponential((Real)(-2. / 3) * log_j); }

// `strain` is be - I.
INLINE Distortion distortion_of(Sym3 strain, Real isochoric) {
  Mat3 e = mat_scale(isochoric, full(strain));
  Real mean = trace(symmetric(e)) * (Real)(1. / 3);
  Sym3 deviator = symmetric(mat_sub(e, mat_diagonal(mean)));
  Distortion d = {deviator, isochoric + mean, von_mises(deviator)};
  return d;
}

// With the deviator's invariants, det b̄ = 1 is x³ - J2 x + J3 = 1 for the mean x.
INLINE Real second_invariant(Distortion d) { return square(d.size) * (Real)(1. / 3); }

// The first guess at that mean is right to third order in the elastic strain, and one of Newton's
// steps makes that seventh.
INLINE Distortion radial_return(Distortion trial, Real kept) {
  Distortion d = {symmetric(mat_scale(kept, full(trial.deviator))), 1, kept * trial.size};
  const Real j2 = second_invariant(d), j3 = determinant(full(d.deviator));
  d.mean += (j2 - j3) * (Real)(1. / 3);
  d.mean -= (d.mean * (square(d.mean) - j2) + j3 - 1) / (3 * square(d.mean) - j2);
  return d;
}

// Per rest volume. The same equation gives x - 1 without a difference of nearly equal numbers.
INLINE Real distortion_energy(Distortion d) {
  return (Real)1.5 * (second_invariant(d) * d.mean - determinant(full(d.deviator))) /
         (d.mean * (d.mean + 1) + 1);
}

// Times the sum of an element's squared gradients, this bounds its stiffness.
INLINE Real distortion_modulus(Distortion d) {
  return (Real)(4. / 3) * d.mean + (Real)1.6329931618554521 * d.size; // 2 |dev b̄|
}

#endif

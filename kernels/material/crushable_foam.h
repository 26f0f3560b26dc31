// A foam that crushes for good. It is elastic until a principal stress reaches the crush stress,
// which depends on the volumetric strain 1 - J, or the tension that it can bear. Each is then cut
// off by itself, so the foam hardly spreads sideways.
#ifndef CRUSHABLE_FOAM_H
#define CRUSHABLE_FOAM_H

#include "isotropic.h"

typedef struct {
  double young, poisson, lambda, mu, tension;
  Curve crush;
} CrushableFoam;

// A Cauchy stress σ that is linear in the strain ε does the work σ:ε times this on a straight path.
// It is the integral of s exp(s tr ε) from 0 to 1.
INLINE Real work_factor(Real dilation) {
  return 1 + (dilation - 1) * exponential_remainder(dilation);
}

// The energy is that work, in the volume Jp that the foam would spring back to.
INLINE Principal crushable_foam_stress(const CrushableFoam *m, const Knot *knots, Strain e) {
  const Real lambda = (Real)m->lambda, mu = (Real)m->mu, nu = (Real)m->poisson;
  const Real j = exponential(e.log_j), crush = (Real)table_at(knots, m->crush, 1 - j);
  const Vec3 trial = add_scaled(all3(lambda * sum_of(e.principal)), 2 * mu, e.principal);
  const Vec3 stress = min3(max3(trial, all3(-crush)), all3((Real)m->tension)),
             cut = sub(trial, stress);
  const Vec3 plastic = scale(1 / (Real)m->young, add_scaled(all3(-nu * sum_of(cut)), 1 + nu, cut));
  const Vec3 strain = sub(e.principal, plastic);
  const Real dilation = sum_of(strain);
  const Real energy = exponential(e.log_j - dilation) * dot(stress, strain) * work_factor(dilation);
  const Principal p = {scale(j, stress),
                       j * mu,
                       j * lambda,
                       energy,
                       j * dot(stress, plastic) - energy * sum_of(plastic),
                       strain,
                       j * crush};
  return p;
}

#endif

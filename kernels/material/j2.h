// Von Mises plasticity with linear isotropic hardening.
#ifndef J2_H
#define J2_H

#include "metal.h"

typedef struct {
  double yield, hardening;
} J2;

INLINE Real j2_yield_stress(const J2 *m, const Knot *knots, Real strain, Real temperature) {
  (void)knots, (void)temperature;
  return (Real)m->yield + (Real)m->hardening * strain;
}

// The problem is linear, so this solves it.
INLINE Flow j2_begin_flow(const J2 *m, const Knot *knots, Flow f, Real step) {
  (void)knots, (void)step;
  f.increment *= f.stiffness / (f.stiffness + (Real)m->hardening);
  return f;
}

#endif

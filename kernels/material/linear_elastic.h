// Hencky's solid: Hooke's law between the Kirchhoff stress and the logarithmic strain ε. Its energy
// is μ |dev ε|² + K/2 (ln J)², so no cycle of strain gains any, and no rotation makes it drift.
#ifndef LINEAR_ELASTIC_H
#define LINEAR_ELASTIC_H

#include "isotropic.h"

typedef struct {
  double mu;
} LinearElastic;

INLINE Principal linear_elastic_stress(const LinearElastic *m, const Knot *knots, Strain e) {
  (void)knots;
  const Vec3 deviator = sub(e.principal, all3(sum_of(e.principal) * (Real)(1. / 3)));
  const Real mu = (Real)m->mu;
  return elastic_principal(e, scale(2 * mu, deviator), mu, (Real)(-2. / 3) * mu,
                           mu * norm2(deviator));
}

#endif

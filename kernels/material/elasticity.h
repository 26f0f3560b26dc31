// The elastic constants that every material has. Like math/real.h, it serves both precisions.
#ifndef ELASTICITY_H
#define ELASTICITY_H

#include "math/real.h"

typedef struct {
  Real density, lambda, mu;
} Elastic;

INLINE Elastic elastic_material(Real density, Real young, Real poisson) {
  Elastic m = {density, young * poisson / ((1 + poisson) * (1 - 2 * poisson)),
               young / (2 * (1 + poisson))};
  return m;
}

#endif

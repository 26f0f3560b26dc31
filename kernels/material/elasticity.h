// The elastic constants that every material has.
#pragma once

#include "math/portable.h"

typedef struct {
  double density, lambda, mu;
} Elastic;

INLINE Elastic elastic_material(double density, double young, double poisson) {
  Elastic m = {density, young * poisson / ((1 + poisson) * (1 - 2 * poisson)),
               young / (2 * (1 + poisson))};
  return m;
}

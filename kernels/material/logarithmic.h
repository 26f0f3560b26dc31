// A pressure, and the logarithmic law that most materials take it from.
#ifndef LOGARITHMIC_H
#define LOGARITHMIC_H

#include "math/logarithm.h"

typedef struct {
  Real value;     // with the viscous part
  Real stiffness; // -∂p/∂J
  Real viscosity; // the viscous pressure per rate of compression
  Real change;    // that the Lanczos vector makes in it; see step/lanczos.h
} Pressure;

// Adds the pressure of the energy K/2 (ln J)².
INLINE Pressure add_logarithmic(Pressure p, Real modulus, Real per_j, Real log_j) {
  p.value -= modulus * log_j * per_j;
  p.stiffness += modulus * (1 - log_j) * square(per_j);
  return p;
}

INLINE Real logarithmic_energy(Real modulus, Real log_j) { return modulus / 2 * square(log_j); }

#endif

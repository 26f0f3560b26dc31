// What the header of a material that is written in principal strains gives element/principal.h:
//   Principal name_stress(const Constants *, const Knot *, Strain)
// It is in the user's units. A pressure that depends on the volume alone is left to pressure.h.
#ifndef ISOTROPIC_H
#define ISOTROPIC_H

#include "math/curve.h"
#include "math/exponential.h"
#include "math/vec3.h"

// Energies are per rest volume.
typedef struct {
  Vec3 principal; // logarithmic and elastic
  Real log_j;
  Real dissipated; // so far
} Strain;

typedef struct {
  Vec3 kirchhoff;
  Real shear, lame; // no less than the tangent's, of the Kirchhoff stress by the strain
  Real energy;
  Real dissipation; // in coming to this strain from the last
  Vec3 strain;      // that is still elastic
  Real strength;    // at which a hex's hourglass modes yield
} Principal;

INLINE Principal elastic_principal(Strain e, Vec3 kirchhoff, Real shear, Real lame, Real energy) {
  const Principal p = {kirchhoff, shear, lame, energy, 0, e.principal, INFINITY};
  return p;
}

#endif

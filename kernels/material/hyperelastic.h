// What the header of a material without state gives element/forces.h, in units that make its shear
// modulus and density 1. Its λ is 0 if its pressure is found apart. For a material `name`:
//   name_response  a tet's forces, and a bound on its frequency
//   name_energy    per rest volume
//   name_moduli    its tangent, for the stable step
#ifndef HYPERELASTIC_H
#define HYPERELASTIC_H

#include "logarithmic.h"
#include "math/tet.h"

// A second variation of the form  a |dF|² + b tr(L L) + c (tr L)².
typedef struct {
  Real a, b, c;
} Moduli;

#endif

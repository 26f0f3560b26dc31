// Von Mises plasticity with linear or tabulated isotropic hardening.
#pragma once

#include "metal.h"

typedef struct {
  double yield, hardening;
  Curve table; // of flow stress over plastic strain, in place of the two above
} J2;

INLINE double j2_flow_stress(const J2 *m, const Knot *knots, Wear wear, double rate) {
  (void)rate;
  return m->table.count ? curve_at(knots, m->table, wear.strain)
                        : m->yield + m->hardening * wear.strain;
}

INLINE Wear j2_wear(const J2 *m, Wear wear, Increment increment) {
  (void)m, (void)increment;
  return wear;
}

// Von Mises plasticity with linear or tabulated isotropic hardening.
#pragma once

#include "metal.h"

typedef struct {
  double yield, hardening;
  Curve table; // of flow stress over plastic strain, in place of the two above
} J2;

INLINE double j2_flow_stress(const J2 *m, const Knot *knots, PlasticState plastic, double rate) {
  (void)rate;
  return m->table.count ? curve_at(knots, m->table, plastic.strain)
                        : m->yield + m->hardening * plastic.strain;
}

INLINE PlasticState j2_after_flow(const J2 *m, PlasticState plastic, PlasticIncrement increment) {
  (void)m, (void)increment;
  return plastic;
}

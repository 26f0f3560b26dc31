// Johnson and Cook's flow stress (1983) and fracture strain (1985), with adiabatic heating:
//   σ  = (A + B εⁿ) (1 + C ln ε̇*) (1 - T*ᵐ)
//   εf = (D1 + D2 exp(D3 σ*)) (1 + D4 ln ε̇*) (1 + D5 T*)
// σ* is the triaxiality, positive in tension. Rates below the reference count as the reference.
#pragma once

#include "metal.h"

typedef struct {
  double a, b, n, c, m;
  double reference_rate, room_temperature, melt_temperature;
  double heating; // temperature per unit of plastic work per unit mass
  bool fractures;
  double d[5];
} JohnsonCook;

INLINE double log_rate(const JohnsonCook *m, double rate) {
  return rate > m->reference_rate ? log(rate / m->reference_rate) : 0;
}

INLINE double homologous_temperature(const JohnsonCook *m, PlasticState plastic) {
  return clamp((plastic.temperature - m->room_temperature) /
                   (m->melt_temperature - m->room_temperature),
               0, 1);
}

INLINE double johnson_cook_flow_stress(const JohnsonCook *m, const Knot *knots,
                                       PlasticState plastic, double rate) {
  (void)knots;
  return (m->a + m->b * pow(plastic.strain, m->n)) * (1 + m->c * log_rate(m, rate)) *
         (1 - pow(homologous_temperature(m, plastic), m->m));
}

INLINE PlasticState johnson_cook_after_flow(const JohnsonCook *m, PlasticState plastic,
                                            PlasticIncrement increment) {
  if (m->fractures) {
    // Johnson and Cook fit the law up to a triaxiality of 1.5.
    double fracture = (m->d[0] + m->d[1] * exp(m->d[2] * clamp(increment.triaxiality, -100, 1.5))) *
                      (1 + m->d[3] * log_rate(m, increment.rate)) *
                      (1 + m->d[4] * homologous_temperature(m, plastic));
    plastic.damage += fracture > 0 ? increment.strain / fracture : 1;
  }
  plastic.temperature += m->heating * increment.work;
  return plastic;
}

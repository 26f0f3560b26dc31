// Tables of flow stress over plastic strain that depend on that strain's rate: through one table
// for each of several rates, through a table of factors, or through Cowper and Symonds's factor.
#ifndef RATE_TABULATED_H
#define RATE_TABULATED_H

#include "power_law.h"

typedef struct {
  Curve tables; // over the rate: each table's first knot. The last table ends where these begin
  bool extrapolates;
  Curve factor; // over the rate, if it has knots
  CowperSymonds rate;
  double overstress; // that the rate's term multiplies; or 0 for the flow stress itself
} RateTabulated;

INLINE double rate_table_at(const RateTabulated *m, const Knot *knots, const Knot *which,
                            double strain) {
  const int32_t end = which == last_knot(knots, m->tables) ? m->tables.first : (int32_t)which[1].y;
  const Curve table = {(int32_t)which->y, end - (int32_t)which->y, m->extrapolates, false};
  return table_at(knots, table, strain);
}

INLINE Real rate_flow_stress(const RateTabulated *m, const Knot *knots, Real strain, Real rate) {
  const Knot *low = knot_before(knots, m->tables, rate);
  double stress = rate_table_at(m, knots, low, strain);
  if (rate > low->x && low != last_knot(knots, m->tables))
    stress +=
        (rate_table_at(m, knots, low + 1, strain) - stress) * (rate - low->x) / (low[1].x - low->x);
  if (m->factor.count) stress *= table_at(knots, m->factor, rate);
  if (!(m->rate.rate > 0)) return (Real)stress;
  const Real term = power(rate / (Real)m->rate.rate, (Real)m->rate.exponent);
  return (Real)(m->overstress > 0 ? stress + m->overstress * term : stress * (1 + term));
}

INLINE Real rate_tabulated_yield_stress(const RateTabulated *m, const Knot *knots, Real strain,
                                        Real temperature) {
  (void)temperature;
  return rate_flow_stress(m, knots, strain, 0);
}

// Tables have corners and need not be convex, so the answer is bracketed, by the Illinois form of
// false position. The excess is positive with no flow, and negative if all the stress is relaxed.
// Either a small excess or a narrow bracket bounds the error of the stress.
INLINE Flow rate_tabulated_begin_flow(const RateTabulated *m, const Knot *knots, Flow f,
                                      Real step) {
  Real old = 0, old_excess = f.stiffness * f.increment;
  if (!(old_excess > 0)) return f;
  const Real tolerance = (sizeof(Real) == sizeof(float) ? (Real)1e-6 : (Real)1e-11) * f.trial;
  Real last = f.trial / f.stiffness;
  Real last_excess = -rate_flow_stress(m, knots, f.strain + last, last / step);
  for (int i = 0; i < 60; i++) {
    const Real excess = f.trial - f.stiffness * f.increment -
                        rate_flow_stress(m, knots, f.strain + f.increment, f.increment / step);
    if ((excess > 0) != (last_excess > 0))
      old = last, old_excess = last_excess;
    else if (i > 0)
      old_excess /= 2;
    last = f.increment, last_excess = excess;
    if (!(rmin(fabs(excess), f.stiffness * fabs(last - old)) > tolerance)) break;
    f.increment = (old * excess - last * old_excess) / (excess - old_excess);
  }
  return f;
}

#endif

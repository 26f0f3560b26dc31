// An element with memory: a metal, or any that takes its pressure from its nodes, erodes, or may be
// given mass. Plain neo-Hookean elements need none of this, and have a faster path.
//
// A mesh has five or six tets to a node, so if each kept its own volume, a flow that keeps volume
// would lock. With nodal pressure (Bonet and Burton, 1998) the energy of compression is instead
// Σ V U(v/V) over the nodes, each of which has a quarter of its tets' volumes. Its gradient gives
// a tet the mean of its nodes' pressures, as a stress, so momentum stays exact.
//
// Single tets of a metal could then lose their volume to their neighbours for nothing. A small
// modulus, the stabilizer, is therefore taken from the nodes and given back to the tets.
#pragma once

#include "bulk.h"
#include "plasticity.h"

typedef struct {
  Sym3 metric, stress;
  Wear wear;
  Bulk bulk;         // if its pressure is its own
  double energy;     // elastic, without that of `bulk`
  double dissipated; // by plastic flow
  double mass_factor;
  double frequency2;
} Solid;

INLINE Solid new_solid(const Material *m, RestShape rest) {
  Solid s = ZERO;
  s.metric = rest.metric;
  s.wear.temperature = m->temperature;
  s.bulk.rest_volume = s.bulk.volume = rest.volume;
  s.mass_factor = 1;
  return s;
}

// The edge of a cube whose six tets would have these gradients.
INLINE double element_length(double gradient_norm2) { return sqrt(6 / gradient_norm2); }

// The neo-Hookean terms in μ. The term in λ is the bulk's.
INLINE Shear rubber_shear(const Material *m, Mat3 edges, RestShape rest, Geometry g, double log_j) {
  Elastic e = {m->elastic.density, 0, m->elastic.mu};
  Response r = neo_hookean_at(e, rest, edges, g, log_j);
  Shear shear = {mat_scale(tet_volume(edges) / rest.volume, full(cauchy_stress(edges, r.force))),
                 neo_hookean_energy(e, rest, edges) / rest.volume, 0, r.frequency2 * e.density / (4 * gradient_norm2(g))};
  return shear;
}

// `nodal` is the mean of the nodes' squeezes, where the material has them.
//
// The frequency is bounded as in neo_hookean.h. Damping of ratio ξ shortens the stable step by
// √(1 + ξ²) + ξ, and that is counted as a higher frequency.
INLINE void update_solid(const Material *m, const Knot *knots, double rest_volume, Mat3 edges,
                         Squeeze nodal, double step, Solid *s) {
  Geometry g = tet_geometry(edges);
 double volume = tet_volume(edges), j = volume / rest_volume, gradients = gradient_norm2(g);
  s->frequency2 = INFINITY;
  if (!(volume > 0 && gradients < INFINITY)) return;
  double log_j = logarithm(j);
  RestShape rest = {s->metric, rest_volume};
  Squeeze p = m->nodal_pressure
                  ? nodal
                  : squeeze(m, volume, element_length(gradients),
                            (s->energy + s->dissipated) / rest_volume, step, &s->bulk);
  Shear shear = is_metal(m)
                    ? metal_shear(m, knots, edges, j, p.pressure, step, &s->metric, &s->wear)
                    : rubber_shear(m, edges, rest, g, log_j);
  add_logarithmic(m->stabilizer, j, log_j, &p, &shear.energy);
  s->stress = symmetric(mat_sub(mat_scale(1 / j, shear.kirchhoff), mat_diagonal(p.pressure)));
  s->energy = rest_volume * shear.energy;
  s->dissipated += rest_volume * shear.dissipated;

  double per_mass = 4 * gradients / m->elastic.density;
  double stiffness = shear.modulus + square(j) * greater(p.stiffness, 0) + j * fabs(p.pressure);
  double damping = 0.5 * per_mass * j * p.viscosity / s->mass_factor; // ξ ω
  double frequency2 =
      square(sqrt(per_mass * stiffness / s->mass_factor + square(damping)) + damping);
  if (frequency2 < INFINITY) s->frequency2 = frequency2;
}

// Gives the element the mass that brings its frequency down to a limit. Mass is never taken back.
INLINE void scale_mass(double most_frequency2, Solid *s) {
  if (!(s->frequency2 > most_frequency2 && s->frequency2 < INFINITY)) return;
  s->mass_factor *= s->frequency2 / most_frequency2;
  s->frequency2 = most_frequency2;
}

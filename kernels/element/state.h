// The update of one stateful element: a metal, or any that takes its pressure from its nodes,
// erodes, or may be given mass. Other neo-Hookean elements keep no state, and have a faster path.
#pragma once

#include "elastic.h"
#include "material/plasticity.h"
#include "material/pressure.h"

typedef struct ElementState {
  Sym3 metric, stress;
  PlasticState plastic;
  VolumeState volumetric; // only its rest volume, unless its pressure is its own
  double energy;          // elastic, without that of `volumetric`
  double dissipated;      // by plastic flow
  double mass_factor;
  double frequency2;
} ElementState;

INLINE ElementState initial_state(const Material *m, RestShape rest) {
  ElementState s = ZERO;
  s.metric = rest.metric;
  s.plastic.temperature = m->temperature;
  s.volumetric.rest_volume = s.volumetric.volume = rest.volume;
  s.mass_factor = 1;
  return s;
}

// The edge of a cube whose six tets would have these gradients.
INLINE double element_length(double gradient_norm2) { return sqrt(6 / gradient_norm2); }

typedef struct {
  Geometry geometry;
  double volume, j, log_j;
} Deformation;

INLINE Deformation deformation_of(Mat3 edges, double rest_volume) {
  double volume = tet_volume(edges), j = volume / rest_volume;
  Deformation d = {tet_geometry(edges), volume, j, logarithm(j)};
  return d;
}

INLINE bool is_sound(Deformation d) {
  return d.volume > 0 && gradient_norm2(d.geometry) < INFINITY;
}

// The neo-Hookean terms in μ. The term in λ is in the pressure.
INLINE ShearResponse rubber_shear(const Material *m, Mat3 edges, RestShape rest, Deformation d) {
  Elastic e = {m->elastic.density, 0, m->elastic.mu};
  Response r = neo_hookean_at(e, rest, edges, d.geometry, d.log_j);
  ShearResponse shear = {mat_scale(d.j, full(cauchy_stress(edges, r.force))),
                         neo_hookean_energy(e, rest, edges) / rest.volume,
                         r.frequency2 * e.density / (4 * gradient_norm2(d.geometry))};
  return shear;
}

// With be = D G Dᵀ, plastic flow changes the metric G of tet.h. G is material and be spatial, so
// the update is objective under any rotation.
INLINE ShearResponse plastic_shear(double mu, Geometry g, TrialState trial, double kept,
                                   Sym3 *metric) {
  Mat3 be;
  ShearResponse shear = metal_shear(mu, trial, kept, &be);
  *metric = metric_for(g, be);
  return shear;
}

// The stage of an update that branches: the pressure, and plastic flow.
typedef struct {
  Pressure pressure;
  double kept; // as in ReturnMapping
} Loading;

// `nodal` is the mean of the nodes' pressures, where the material has them.
INLINE Loading find_loading(const Material *m, const Knot *knots, Deformation d, TrialState trial,
                            Pressure nodal, double step, ElementState *s) {
  double rest_volume = s->volumetric.rest_volume;
  Loading loading = {nodal, 1};
  if (!m->nodal_pressure)
    loading.pressure =
        update_pressure(m, d.volume, element_length(gradient_norm2(d.geometry)),
                        (s->energy + s->dissipated) / rest_volume, step, &s->volumetric);
  if (!is_metal(m)) return loading;
  ReturnMapping mapping = radial_return(m, knots, trial.stress, trial.stiffness, d.j,
                                        loading.pressure.value, step, &s->plastic);
  s->dissipated += rest_volume * mapping.dissipated;
  loading.kept = mapping.kept;
  return loading;
}

typedef struct {
  Sym3 stress;
  double energy; // per rest volume
  double frequency2;
} StressUpdate;

// The frequency is bounded as in elastic.h. Damping of ratio ξ shortens the stable step by
// √(1 + ξ²) + ξ, and that is counted as a higher frequency.
INLINE StressUpdate stress_update(double density, double stabilizer, double mass_factor,
                                  Deformation d, ShearResponse shear, Pressure p) {
  add_logarithmic(stabilizer, d.j, d.log_j, &p, &shear.energy);
  double per_mass = 4 * gradient_norm2(d.geometry) / (density * mass_factor);
  double stiffness = shear.modulus + square(d.j) * rmax(p.stiffness, 0) + d.j * fabs(p.value);
  double damping = 0.5 * per_mass * d.j * p.viscosity; // ξ ω
  StressUpdate update = {
      symmetric(mat_sub(mat_scale(1 / d.j, shear.kirchhoff), mat_diagonal(p.value))), shear.energy,
      square(sqrt(per_mass * stiffness + square(damping)) + damping)};
  return update;
}

INLINE void store_update(StressUpdate update, ElementState *s) {
  s->stress = update.stress;
  s->energy = s->volumetric.rest_volume * update.energy;
  s->frequency2 = update.frequency2 < INFINITY ? update.frequency2 : INFINITY;
}

// All the stages, for one element.
INLINE void update_element(const Material *m, const Knot *knots, Mat3 edges, Pressure nodal,
                           double step, ElementState *s) {
  RestShape rest = {s->metric, s->volumetric.rest_volume};
  Deformation d = deformation_of(edges, rest.volume);
  s->frequency2 = INFINITY;
  if (!is_sound(d)) return;
  TrialState trial = elastic_trial(m->elastic.mu, left_cauchy_green(edges, rest.metric), d.j);
  Loading loading = find_loading(m, knots, d, trial, nodal, step, s);
  ShearResponse shear =
      is_metal(m) ? plastic_shear(m->elastic.mu, d.geometry, trial, loading.kept, &rest.metric)
                  : rubber_shear(m, edges, rest, d);
  if (loading.kept < 1) s->metric = rest.metric;
  store_update(
      stress_update(m->elastic.density, m->stabilizer, s->mass_factor, d, shear, loading.pressure),
      s);
}

// Gives the element the mass that brings its frequency down to a limit. Mass is never taken back.
INLINE void scale_mass(double max_frequency2, ElementState *s) {
  if (!(s->frequency2 > max_frequency2 && s->frequency2 < INFINITY)) return;
  s->mass_factor *= s->frequency2 / max_frequency2;
  s->frequency2 = max_frequency2;
}

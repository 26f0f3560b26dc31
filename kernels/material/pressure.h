// Pressure from volume, for one element or for the material around one node.
#ifndef PRESSURE_H
#define PRESSURE_H

#include "logarithmic.h"
#include "material.h"

// Energies are per rest volume.
typedef struct {
  Real rest_volume, volume;
  Real energy;  // the work of compression
  Real viscous; // the work of the bulk viscosity
  Real eos_pressure;
} VolumeState;

INLINE bool has_eos(const Material *m) { return m->eos.sound_speed > 0; }

INLINE double bulk_modulus(const Material *m) {
  if (has_eos(m)) return m->elastic.density * m->eos.sound_speed * m->eos.sound_speed;
  return m->elastic.lambda + (is_metal(m) ? 2. / 3 * m->elastic.mu : 0);
}

INLINE double sound_speed(const Material *m) {
  return sqrt((bulk_modulus(m) + (is_metal(m) ? 4. / 3 : 2) * m->elastic.mu) / m->elastic.density);
}

// A material's constants, so that a loop over many volumes reads them once.
typedef struct {
  Real modulus, slope, gamma;
  Real linear, quadratic; // ρ c1 c and ρ c2
  Real stabilizer;
} PressureLaw;

INLINE PressureLaw pressure_law(const Material *m) {
  PressureLaw law = {(Real)bulk_modulus(m),
                     (Real)m->eos.slope,
                     (Real)m->eos.gamma,
                     (Real)(m->elastic.density * m->linear_viscosity * m->sound_speed),
                     (Real)(m->elastic.density * m->quadratic_viscosity),
                     (Real)m->stabilizer};
  return law;
}

// A new volume's state, its pressure, and the energy that it holds without the stabilizer's part.
typedef struct {
  VolumeState state;
  Pressure pressure;
  Real energy;
} Compression;

// With η = 1 - J, the Hugoniot is pH = ρ c² η / (1 - s η)², and p = pH (1 - Γη/2) + Γ E for the
// internal energy E. Tension is linear. E depends on p by the trapezoid rule, which is solved for.
INLINE Compression mie_gruneisen(PressureLaw law, Real j, Real change, Real other_energy,
                                 VolumeState b) {
  const Real eta = 1 - j, packed = rmax(eta, 0);
  const Real per_room = 1 / rmax(1 - law.slope * packed, (Real)0.05);
  const Real hugoniot = law.modulus * eta * square(per_room), off = 1 - law.gamma * packed / 2;
  const Real known = b.energy - b.eos_pressure * change / 2;
  const Real pressure = (hugoniot * off + law.gamma * (known + b.viscous + other_energy)) /
                        (1 + law.gamma * change / 2);
  b.energy = known - pressure * change / 2;
  b.eos_pressure = pressure;
  const Real slope = law.modulus * (1 + law.slope * packed) * per_room * square(per_room);
  Compression c = {
      b,
      {pressure, rmax(slope * off + law.gamma * (pressure - hugoniot / 2), law.modulus), 0, 0},
      0};
  return c;
}

INLINE Compression logarithmic_compression(PressureLaw law, Real per_j, Real log_j, VolumeState b) {
  const Pressure none = ZERO;
  b.energy = logarithmic_energy(law.modulus, log_j);
  Compression c = {b, add_logarithmic(none, law.modulus, per_j, log_j), 0};
  return c;
}

// For the viscosity: the edge of a cube whose six tets would have these gradients.
INLINE Real element_length(Real gradient2) { return sqrt(6 / gradient2); }

// Takes a state to a new volume. `shear_energy` is a whole amount, for the equation of state.
//
// The viscosity of von Neumann, Richtmyer and Landshoff spreads a shock over a few elements of
// size `length`: q = ρ l (c1 c + c2 l r) r at the rate of compression r.
INLINE Compression compress(PressureLaw law, bool eos, VolumeState b, Real volume, Real length,
                            Real shear_energy, Real step) {
  const Real per_both = 1 / (b.rest_volume * volume), per_rest = volume * per_both;
  const Real j = volume * per_rest, per_j = square(b.rest_volume) * per_both, log_j = logarithm(j);
  const Real change = (volume - b.volume) * per_rest;
  const Real rate = rmax(-change, 0) / (step > 0 ? step * (j - change / 2) : INFINITY);
  const Real viscosity = per_j * length * (law.linear + law.quadratic * length * rate);
  b.volume = volume;
  b.viscous -= viscosity * rate * change;
  Compression c = eos ? mie_gruneisen(law, j, change, shear_energy * per_rest, b)
                      : logarithmic_compression(law, per_j, log_j, b);
  c.pressure = add_logarithmic(c.pressure, -law.stabilizer, per_j, log_j);
  c.energy = c.state.energy - logarithmic_energy(law.stabilizer, log_j);
  c.pressure.value += viscosity * rate;
  c.pressure.viscosity = viscosity;
  return c;
}

// Viscosity acts on the velocity of half a step ago, which is as unstable as a stiffness 2 C / Δt.
// But it acts only in compression, and so in every second step of the fastest mode.
INLINE Real pressure_change(Pressure p, Real rest_volume, Real volume, Real step, Real change) {
  return -change * (p.stiffness / rest_volume + p.viscosity / (volume * step));
}

#endif

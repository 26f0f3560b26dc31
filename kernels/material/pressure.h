// Pressure from volume, for one element or for the material around one node.
#pragma once

#include "logarithmic.h"
#include "material.h"

// Energies are per rest volume.
typedef struct {
  double rest_volume, volume;
  double energy;  // the work of compression
  double viscous; // the work of the bulk viscosity
  double eos_pressure;
} VolumeState;

// With η = 1 - J, the Hugoniot is pH = ρ c² η / (1 - s η)², and p = pH (1 - Γη/2) + Γ E for the
// internal energy E. Tension is linear. E depends on p by the trapezoid rule, which is solved for.
INLINE Pressure mie_gruneisen(const Material *m, double j, double change, double other_energy,
                              VolumeState *b) {
  MieGruneisen eos = m->eos;
  double modulus = m->elastic.density * square(eos.sound_speed), eta = 1 - j;
  double packed = rmax(eta, 0), room = rmax(1 - eos.slope * packed, 0.05);
  double hugoniot = modulus * eta / square(room), off = 1 - 0.5 * eos.gamma * packed;
  double known = b->energy - 0.5 * b->eos_pressure * change;
  double pressure = (hugoniot * off + eos.gamma * (known + b->viscous + other_energy)) /
                    (1 + 0.5 * eos.gamma * change);
  b->energy = known - 0.5 * pressure * change;
  b->eos_pressure = pressure;
  double slope = modulus * (1 + eos.slope * packed) / (room * square(room));
  Pressure s = {pressure, rmax(slope * off + eos.gamma * (pressure - 0.5 * hugoniot), modulus), 0,
                0};
  return s;
}

INLINE double bulk_modulus(const Material *m) {
  if (m->eos.sound_speed > 0) return m->elastic.density * square(m->eos.sound_speed);
  return m->elastic.lambda + (is_metal(m) ? 2. / 3 * m->elastic.mu : 0);
}

INLINE double sound_speed(const Material *m) {
  return sqrt((bulk_modulus(m) + (is_metal(m) ? 4. / 3 : 2) * m->elastic.mu) / m->elastic.density);
}

// Takes the state to a new volume. `shear_energy` is a whole amount, for the equation of state.
// `energy` is what the volume then holds, without the stabilizer's part.
//
// The viscosity of von Neumann, Richtmyer and Landshoff spreads a shock over a few elements of
// size `length`: q = ρ l (c1 c + c2 l r) r at the rate of compression r.
INLINE Pressure update_pressure(const Material *m, double volume, double length,
                                double shear_energy, double step, VolumeState *b, double *energy) {
  const double per_both = 1 / (b->rest_volume * volume), per_rest = volume * per_both;
  const double j = volume * per_rest, per_j = square(b->rest_volume) * per_both,
               log_j = logarithm(j);
  const double change = (volume - b->volume) * per_rest;
  const double rate = step > 0 ? rmax(-change, 0) / (step * (j - change / 2)) : 0;
  const double viscosity =
      m->elastic.density * per_j * length *
      (m->linear_viscosity * m->sound_speed + m->quadratic_viscosity * length * rate);
  b->volume = volume;
  b->viscous -= viscosity * rate * change;
  Pressure s = ZERO;
  if (m->eos.sound_speed > 0) {
    s = mie_gruneisen(m, j, change, shear_energy * per_rest, b);
  } else {
    s = add_logarithmic(s, bulk_modulus(m), per_j, log_j);
    b->energy = logarithmic_energy(bulk_modulus(m), log_j);
  }
  s = add_logarithmic(s, -m->stabilizer, per_j, log_j);
  *energy = b->energy - logarithmic_energy(m->stabilizer, log_j);
  s.value += viscosity * rate;
  s.viscosity = viscosity;
  return s;
}

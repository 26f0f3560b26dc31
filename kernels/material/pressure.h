// Pressure from volume, for one element or for the material around one node.
#pragma once

#include "material.h"
#include "math/logarithm.h"

// Energies are per rest volume.
typedef struct {
  double rest_volume, volume;
  double energy;  // the work of compression
  double viscous; // the work of the bulk viscosity
  double eos_pressure;
} VolumeState;

typedef struct {
  double value;     // with the viscous part
  double stiffness; // -∂p/∂J
  double viscosity; // the viscous pressure per rate of compression
} Pressure;

// The energy K/2 (ln J)², added to what is there.
INLINE void add_logarithmic(double modulus, double j, double log_j, Pressure *s, double *energy) {
  double per_j = 1 / j;
  s->value -= modulus * log_j * per_j;
  s->stiffness += modulus * (1 - log_j) * square(per_j);
  *energy += 0.5 * modulus * square(log_j);
}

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
  Pressure s = {pressure, rmax(slope * off + eos.gamma * (pressure - 0.5 * hugoniot), modulus), 0};
  return s;
}

INLINE double bulk_modulus(const Material *m) {
  if (m->eos.sound_speed > 0) return m->elastic.density * square(m->eos.sound_speed);
  return m->elastic.lambda + (is_metal(m) ? 2. / 3 * m->elastic.mu : 0);
}

// Takes the state to a new volume. `other_energy` is that of shear, for the equation of state.
//
// The viscosity of von Neumann, Richtmyer and Landshoff spreads a shock over a few elements of
// size `length`: q = ρ l (c1 c + c2 l r) r at the rate of compression r.
INLINE Pressure update_pressure(const Material *m, double volume, double length,
                                double other_energy, double step, VolumeState *b) {
  const Elastic *e = &m->elastic;
  double j = volume / b->rest_volume, change = (volume - b->volume) / b->rest_volume;
  double rate = change < 0 && step > 0 ? -change / (step * (j - change / 2)) : 0;
  double sound = sqrt((bulk_modulus(m) + (is_metal(m) ? 4. / 3 : 2) * e->mu) / e->density);
  double viscosity = e->density / j * length *
                     (m->linear_viscosity * sound + m->quadratic_viscosity * length * rate);
  b->volume = volume;
  b->viscous -= viscosity * rate * change;
  Pressure s = ZERO;
  if (m->eos.sound_speed > 0) {
    s = mie_gruneisen(m, j, change, other_energy, b);
  } else {
    b->energy = 0;
    add_logarithmic(bulk_modulus(m), j, logarithm(j), &s, &b->energy);
  }
  s.value += viscosity * rate;
  s.viscosity = viscosity;
  return s;
}

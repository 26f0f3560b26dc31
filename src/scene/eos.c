// The keys of the equations of state.
#include "models.h"

static void read_gruneisen(const Section *s, EquationOfState *eos) {
  eos->sound_speed = read_number(s, "sound_speed", POSITIVE, REQUIRED);
  eos->slope = read_number(s, "slope", NOT_NEGATIVE, REQUIRED);
  eos->gamma = read_number(s, "gamma", NOT_NEGATIVE, REQUIRED);
  if (eos->form == PRESSURE_MIE_GRUNEISEN) return;
  eos->slope2 = read_number(s, "slope2", ANY_NUMBER, 0);
  eos->slope3 = read_number(s, "slope3", ANY_NUMBER, 0);
  eos->gamma_slope = read_number(s, "gamma_slope", ANY_NUMBER, 0);
}

// Its speed of sound is the one at the start.
static void read_polynomial(const Section *s, double density, EquationOfState *eos) {
  const char *const *names = NAMES("C0", "C1", "C2", "C3", "C4", "C5", "C6");
  for (int i = 0; names[i]; i++) eos->c[i] = read_number(s, names[i], ANY_NUMBER, 0);
  const double volume = eos->relative_volume;
  const EnergyLine line = polynomial(eos, 1 / volume - 1);
  const double modulus = (line.a_slope + line.b_slope * eos->energy) / volume +
                         line.b * volume * (line.a + line.b * eos->energy);
  if (!(modulus > 0))
    reject(s->diagnostic, s->place,
           "this gives no speed of sound at the start: it needs 'C1', or for a gas an 'energy'");
  eos->sound_speed = sqrt(modulus / density);
}

#define GRUNEISEN_KEYS "model", "sound_speed", "slope", "gamma"
#define START_KEYS "energy", "relative_volume"

void read_eos(const Section *material, Material *m) {
  if (!has_key(material, "eos")) return;
  const char *const *const keys[] = {
      NAMES(GRUNEISEN_KEYS), NAMES(GRUNEISEN_KEYS, "slope2", "slope3", "gamma_slope", START_KEYS),
      NAMES("model", "C0", "C1", "C2", "C3", "C4", "C5", "C6", START_KEYS)};
  const Section s = read_section(material, "eos", NULL);
  const int model = read_choice(&s, "model", NAMES("mie-gruneisen", "gruneisen", "polynomial"), 0);
  allow_keys(&s, keys[model]);
  EquationOfState *eos = &m->eos;
  *eos = (EquationOfState){(PressureForm)(PRESSURE_MIE_GRUNEISEN + model), .relative_volume = 1,
                           .tension = INFINITY};
  if (eos->form != PRESSURE_MIE_GRUNEISEN) {
    eos->energy = read_number(&s, "energy", ANY_NUMBER, 0);
    eos->relative_volume = read_number(&s, "relative_volume", POSITIVE, 1);
  }
  if (eos->form == PRESSURE_POLYNOMIAL)
    read_polynomial(&s, m->elastic.density, eos);
  else
    read_gruneisen(&s, eos);
}

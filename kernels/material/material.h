// A body's material and element. A new model is a header, a row of HYPERELASTICS or METALS, and its
// keys in src/scene/material.c. Its constants are doubles in either precision.
#ifndef MATERIAL_H
#define MATERIAL_H

#include "elasticity.h"
#include "j2.h"
#include "johnson_cook.h"
#include "modified_johnson_cook.h"
#include "neo_hookean.h"
#include "tabulated.h"

#define HYPERELASTICS(X) X(neo_hookean)

// The last two columns say which of metal.h's optional functions it has.
// clang-format off
#define METALS(X) \
  /* name                  constants    iterates heats */ \
  X(j2,                    J2,          NO,      NO) \
  X(johnson_cook,          JohnsonCook, YES,     YES) \
  X(modified_johnson_cook, JohnsonCook, YES,     YES) \
  X(tabulated,             Tabulated,   NO,      NO)
// clang-format on

#define IF_YES(...) __VA_ARGS__
#define IF_NO(...)

#define HYPERELASTIC_KIND(name) MATERIAL_##name,
#define METAL_KIND(name, ...) MATERIAL_##name,
#define METAL_MEMBER(name, Type, ...) Type name;

typedef enum { HYPERELASTICS(HYPERELASTIC_KIND) METALS(METAL_KIND) } MaterialKind;

// Shock speed = sound_speed + slope × particle speed.
typedef struct {
  double sound_speed; // 0: there is no equation of state
  double slope, gamma;
} MieGruneisen;

typedef struct {
  MaterialKind kind;
  Elastic elastic;
  union {
    METALS(METAL_MEMBER)
  } metal;
  double temperature; // at the start
  MieGruneisen eos;
  double linear_viscosity, quadratic_viscosity, sound_speed;

  bool hex; // in a scene, the body keeps its hexes; in a model, these elements are hexes
  bool nodal_pressure;
  double stabilizer; // a bulk modulus that stays with each element; see element/volume.h

  bool erodes;           // by damage, or by any of these
  double failure_strain; // 0: none
  bool erodes_inverted;
  double eroding_step; // an element whose stable step is below this
  bool removes_debris;

  // See element/damage.h. Each is 0 if it is not used.
  double softening_displacement, softening_energy;
  double critical_damage; // the part of its strength that a damage of 1 takes
  double spall_tension;
  bool spall_fails; // reaching that tension is a criterion of failure
} Material;

#define OTHER_KIND_TERM(name) &&m->kind != MATERIAL_##name
INLINE bool is_metal(const Material *m) { return true HYPERELASTICS(OTHER_KIND_TERM); }

#define HEATS_TERM(name, Type, iterates, heats) IF_##heats(|| m->kind == MATERIAL_##name)
INLINE bool heats(const Material *m) { return false METALS(HEATS_TERM); }

INLINE bool fractures(const Material *m) {
  return (m->kind == MATERIAL_johnson_cook || m->kind == MATERIAL_modified_johnson_cook) &&
         m->metal.johnson_cook.d[0] + m->metal.johnson_cook.d[1] > 0;
}

INLINE bool has_damage(const Material *m) { return fractures(m) || m->failure_strain > 0; }

INLINE bool softens(const Material *m) {
  return m->softening_displacement > 0 || m->softening_energy > 0;
}
INLINE bool weakens(const Material *m) { return softens(m) || m->critical_damage > 0; }
INLINE bool has_voids(const Material *m) { return softens(m) || m->spall_tension > 0; }

INLINE bool is_viscous(const Material *m) {
  return m->linear_viscosity > 0 || m->quadratic_viscosity > 0;
}

// Whether its pressure is found ahead of its forces, and apart from its other stress.
INLINE bool has_pressure(const Material *m) {
  return is_metal(m) || m->nodal_pressure || is_viscous(m);
}

// An equation of state needs an element's last energy, and so does the ledger when it erodes.
INLINE bool keeps_energy(const Material *m) { return m->erodes || m->eos.sound_speed > 0; }

#define YIELD_STRESS_CASE(name, ...)                                                               \
  case MATERIAL_##name: return name##_yield_stress(&m->metal.name, knots, strain, temperature);

INLINE Real yield_stress(const Material *m, const Knot *knots, Real strain, Real temperature) {
  switch (m->kind) {
    METALS(YIELD_STRESS_CASE)
  default: return INFINITY;
  }
}

#endif

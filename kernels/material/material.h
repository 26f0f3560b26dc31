// A body's material and element. A new metal is a header, a row of METALS, and its keys in
// src/scene/material.c.
#pragma once

#include "elasticity.h"
#include "j2.h"
#include "johnson_cook.h"

#define METALS(X)                                                                                  \
  X(j2, J2)                                                                                        \
  X(johnson_cook, JohnsonCook)

#define METAL_KIND(name, Type) MATERIAL_##name,
#define METAL_MEMBER(name, Type) Type name;

typedef enum { MATERIAL_neo_hookean, METALS(METAL_KIND) } MaterialKind;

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
  double linear_viscosity, quadratic_viscosity;

  bool nodal_pressure;
  double stabilizer; // a bulk modulus that stays with each element; see element/nodal_pressure.h

  bool erodes;           // by damage, or by any of these
  double failure_strain; // 0: none
  bool erodes_inverted;
  double eroding_step; // an element whose stable step is below this
} Material;

INLINE bool is_metal(const Material *m) { return m->kind != MATERIAL_neo_hookean; }

#define FLOW_STRESS_CASE(name, Type)                                                               \
  case MATERIAL_##name:                                                                            \
    return name##_flow_stress(&m->metal.name, knots, plastic, rate);
#define AFTER_FLOW_CASE(name, Type)                                                                \
  case MATERIAL_##name: return name##_after_flow(&m->metal.name, plastic, increment);

INLINE double flow_stress(const Material *m, const Knot *knots, PlasticState plastic, double rate) {
  switch (m->kind) {
    METALS(FLOW_STRESS_CASE)
  default: return INFINITY;
  }
}

INLINE PlasticState after_flow(const Material *m, PlasticState plastic,
                               PlasticIncrement increment) {
  switch (m->kind) {
    METALS(AFTER_FLOW_CASE)
  default: return plastic;
  }
}

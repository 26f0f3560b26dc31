// What a metal's header gives the return mapping in plasticity.h. For a metal `name`:
//   name_flow_stress   the von Mises stress at which it flows
//   name_after_flow          the heat and damage of a plastic increment
#pragma once

#include "math/curve.h"

// What one element remembers of its flow.
typedef struct {
  double strain; // equivalent plastic
  double temperature;
  double damage; // it fails at 1
} PlasticState;

typedef struct {
  double strain, rate;
  double work;        // per unit mass
  double triaxiality; // mean stress over von Mises stress
} PlasticIncrement;

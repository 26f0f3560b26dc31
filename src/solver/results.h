// What the solver hands to output.
#pragma once

#include "physics/world.h"

// The history rows that the latest call made.
typedef struct {
  int32_t count, width;
  RowStamp *stamp; // [count]
  Sums *sums;      // [count, width]
} Rows;

// The fields at a whole step, in the user's order.
typedef struct {
  double time;
  const Vec3 *position, *velocity, *contact_force; // [nodes]
  const Sym3 *stress;                              // [elements]
  const StateFields *state;                        // [elements] if the model has solids
} Frame;

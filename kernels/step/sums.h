// What a history row holds.
#pragma once

#include "math/vec3.h"

// The sums that a history row holds for a body. A constraint has only an impulse, and a
// probe only a position and a velocity, as the moment and momentum of a unit mass.
enum {
  SUM_MASS,
  SUM_KINETIC,
  SUM_STRAIN,
  SUM_PLASTIC_WORK,
  SUM_VISCOUS_WORK,
  SUM_ERODED_ENERGY,
  SUM_ERODED_COUNT,
  SUM_ADDED_MASS,
  SUM_EXTERNAL_WORK,
  SUM_NORMAL_WORK,
  SUM_FRICTION_WORK,
  SUM_MOMENT, // of mass about the origin; this and the next four are vectors
  SUM_MOMENTUM = SUM_MOMENT + 3,
  SUM_ANGULAR = SUM_MOMENTUM + 3, // of the nodes, about the origin
  SUM_SPIN = SUM_ANGULAR + 3,     // held in the particles' affine velocities
  SUM_IMPULSE = SUM_SPIN + 3,     // of contact since the start
  SUMS_SAVED = SUM_IMPULSE + 3,   // checkpoints have the totals before this, and from the hourglass
  SUM_ERODED_MASS = SUMS_SAVED,   // these three are 0 if nothing can erode
  SUM_RESIDUAL_MASS,              // that the elements which are left give the nodes
  SUM_RESIDUAL_MOMENTUM,
  SUM_HOURGLASS = SUM_RESIDUAL_MOMENTUM + 3,
  SUM_REMOVED_ENERGY, // of debris, whose mass and motion are in no other sum
  SUM_REMOVED_MASS,
  SUM_REMOVED_MOMENTUM,
  SUM_DAMPING_WORK = SUM_REMOVED_MOMENTUM + 3,
  SUM_SPREAD, // of a rigid body: its mass times the square of its size
  SUM_COUNT
};

// A rigid body's own column has these beside its spin and its impulse, and a tie's has the last.
enum { SUM_ROTATION = SUM_MOMENT, SUM_ANGULAR_IMPULSE = SUM_ANGULAR, SUM_BROKEN_AREA = SUM_MASS };

typedef struct Sums {
  double of[SUM_COUNT];
} Sums;

typedef struct RowStamp {
  int64_t step;
  double time, step_size;
} RowStamp;

INLINE void add_to_sum(Sums *sums, int first, Vec3 v) {
  sums->of[first] += v.x;
  sums->of[first + 1] += v.y;
  sums->of[first + 2] += v.z;
}

INLINE Vec3 vector_sum(const Sums *sums, int first) {
  return vec3(sums->of[first], sums->of[first + 1], sums->of[first + 2]);
}

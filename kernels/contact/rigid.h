// A rigid body's state, and how its points move and yield within a step.
#pragma once

#include "ledger.h"
#include "math/free_body.h"
#include "math/spatial.h"

typedef struct RigidState {
  Vec3 position; // of its centre
  Quaternion attitude;
  Vec6 velocity, last_velocity; // after and before this step's impulses, at the present attitude
  Vec6 force, impulse;          // of all but gravity, damping and its holds: now, and so far
  Vec6 met;                     // the force of contact and ties in the last step
  Work external, damping, wall; // the last is of what presses on it as an obstacle
} RigidState;

// Impulses are this step's.
typedef struct RigidStep {
  Mat3 rotation;
  Mat6 mobility;       // the change of velocity for an impulse, with its holds
  Vec6 prediction;     // without contact
  Vec6 velocity;       // with what has been summed so far
  Vec6 loads, damping; // gravity is in neither
  Vec6 elements, ties, contact;
  double share; // the constraints that its mass is divided among, by their weights
  bool moving;  // the last round changed its velocity
} RigidStep;

// All doubles, so that ranks can add them.
typedef struct BundleSum {
  Vec6 impulse, loads;
  double share, mass; // the latter is of the deformable nodes that a wall is pushing
} BundleSum;

// What contact has done to a node so far in this step, apart from walls.
typedef struct Push {
  Vec3 impulse; // of a rigid body's node; of another, the change of its velocity
  double share;
} Push;

DEVICE Vec3 arm_to(const World *w, int32_t rigid, Vec3 position) {
  return sub(position, w->rigids.state[rigid].position);
}

DEVICE Vec3 rigid_velocity(const World *w, int32_t rigid, Vec3 position) {
  return velocity_at(w->rigids.step[rigid].velocity, arm_to(w, rigid, position));
}

// How far an impulse moves a point, for one of the constraints that share its body: along a
// direction, and along the two across it together.
typedef struct {
  double along, across;
} PointMobility;

DEVICE PointMobility point_mobility(const World *w, int32_t rigid, Vec3 position, Vec3 direction) {
  const RigidStep *step = &w->rigids.step[rigid];
  const Vec3 arm = arm_to(w, rigid, position);
  const Vec6 along = wrench(arm, direction);
  const double own = dot6(along, apply6(&step->mobility, along));
  double all = 0;
  UNROLL
  for (int axis = 0; axis < 3; axis++) {
    const Vec6 row = wrench(arm, unit_axis(axis));
    all += dot6(row, apply6(&step->mobility, row));
  }
  const double share = rmax(step->share, 1);
  const PointMobility m = {share * (own > 1e-10 * all ? own : 0), share * (all - own)};
  return m;
}

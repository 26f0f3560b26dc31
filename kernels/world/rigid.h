// The model's records of rigid bodies. A wall that moves is one too, and has no nodes.
#pragma once

#include "math/range.h"
#include "math/vec3.h"

// What is summed for a rigid body is cut into bundles: of its nodes that elements or loads act on,
// of its other nodes, of what presses on it as an obstacle, and of its TieNodes.
enum { LOADED_BUNDLES, UNLOADED_BUNDLES, OBSTACLE_BUNDLES, TIE_BUNDLES, BUNDLE_KINDS };
enum { RIGID_BUNDLE_NODES = 512 };

typedef struct {
  int32_t rigid;
  Range members;
} RigidBundle;

typedef struct {
  int32_t node, loaded; // as in a HeldNode
} RigidMember;

// A Condition at a point of the body.
typedef struct {
  int32_t condition;
  Vec3 arm; // from the centre, at the start
} Grip;

// One that has no mass is held on all its axes. It has a nominal one for the holds to be solved
// with, and this weight takes that out of all results but its mean position and velocity.
#define WEIGHTLESS 0x1p-400

typedef struct {
  double mass, weight;
  Mat3 inertia, inverse_inertia; // about the centre, at the start
  Vec3 centre;
  double reach;     // of its furthest node from that
  int32_t obstacle; // the wall or the ball that it carries, or -1
  bool is_free;     // along some axis, at some time
  Range grips;      // the latest first
  Range bundles[BUNDLE_KINDS];
  double added_mass; // the part of its mass that a `mass_factor` adds
  Vec3 added_moment; // the moment of that part about the centre, at the start
} Rigid;

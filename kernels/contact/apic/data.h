// The published method's records.
#pragma once

#include "contact/grid.h"
#include "math/vec4.h"

// A particle's generalised velocity. `affine` is the paper's B over the grid size.
typedef struct AffineVelocity {
  Vec3 velocity;
  Mat3 affine;
} AffineVelocity;

// What a particle hands to the grid.
typedef struct Particle {
  AffineVelocity field;
  Vec3 offset; // within its cell, each from 0 to 1
  double mass;
} Particle;

// The splines of a tile's particles reach one grid node below it and two above.
enum { SPAN = TILE + 3, SPAN_NODES = SPAN * SPAN * SPAN };

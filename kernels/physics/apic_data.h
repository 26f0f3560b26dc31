// The published method's arrays.
#pragma once

#include "grid_data.h"
#include "quad.h"

// A particle's generalised velocity. `slope` is the paper's B over the grid size.
typedef struct {
  Vec3 velocity;
  Mat3 affine;
} AffineVelocity;

// What a particle hands to the grid.
typedef struct {
  AffineVelocity field;
  Vec3 offset; // within its cell, each from 0 to 1
  double mass;
} Particle;

// The splines of a tile's particles reach one grid node below it and two above.
enum { SPAN = TILE + 3, SPAN_NODES = SPAN * SPAN * SPAN };

typedef struct {
  Mat3 *affine, *last_affine; // [particles] at n + 1/2 and n - 1/2
  Vec3 *normal;               // [particles]
  Particle *packed;           // [particles] in sorted order
  AffineVelocity *field; // [particles] with ranks: the parcels' fields, in the particles' order
  AffineVelocity *correction; // [particles] in sorted order: ΔV so far
  Vec4 *momentum;             // [tiles, SPAN_NODES] with mass, from the tile's own particles
  Vec4 *velocity;             // [tiles, SPAN_NODES] from all particles
} Transfer;

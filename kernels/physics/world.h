// Everything that a pass can see: the constant model, and the arrays that change.
// On a GPU all pointers are to device memory, and the World itself is a kernel argument.
#pragma once

#include "clock.h"
#include "quad.h"

// The sums that a history row holds for each body.
enum {
  SUM_MASS,
  SUM_KINETIC,
  SUM_STRAIN,
  SUM_EXTERNAL_WORK,
  SUM_NORMAL_WORK,
  SUM_FRICTION_WORK,
  SUM_MOMENT, // of mass about the origin; this and the rest are vectors
  SUM_MOMENTUM = SUM_MOMENT + 3,
  SUM_ANGULAR = SUM_MOMENTUM + 3, // of the nodes, about the origin
  SUM_SPIN = SUM_ANGULAR + 3,     // held in the particles' affine velocities
  SUM_IMPULSE = SUM_SPIN + 3,     // of contact since the start
  SUM_COUNT = SUM_IMPULSE + 3
};

typedef struct {
  double of[SUM_COUNT];
} Sums;

typedef struct {
  int64_t step;
  double time, step_size;
} RowStamp;

// Work since the start, up to the whole step and up to the half step after it.
typedef struct {
  double whole, ahead;
} Work;

// What contact does to one particle now, and has done since the start.
typedef struct {
  Vec3 force, impulse;
  Work normal, friction;
} ContactLedger;

typedef struct {
  Clock *clock;
  Vec3 *position;         // [nodes] x(n)
  Vec3 *velocity;         // [nodes] v(n + 1/2)
  Vec3 *last_velocity;    // [nodes] v(n - 1/2)
  double *external_work;  // [nodes] since the start
  Vec3 *partial_force;    // [slots] each cluster's force on each of its nodes, node by node
  double *cluster_energy; // [clusters]
  ContactLedger *ledger;  // [particles]
} State;

// What goes to the host. A frame's arrays are in the user's order.
typedef struct {
  Sums *chunk_sums;    // [chunks]
  Sums *row;           // [HISTORY_ROWS, bodies]
  RowStamp *stamp;     // [HISTORY_ROWS]
  Vec3 *position;      // [nodes]
  Vec3 *velocity;      // [nodes] v(n)
  Vec3 *contact_force; // [nodes]
  Sym3 *stress;        // [elements]
} Output;

// The sparse grid is made of tiles of TILE³ cells, and has only the tiles that hold a point.
enum { TILE = 4, TILE_CELLS = TILE * TILE * TILE, CELL_BITS = 6, AROUND = 27 };

typedef struct {
  int32_t x, y, z;
} Int3;

typedef struct {
  Int3 place;                    // in tiles from the origin
  int32_t first[TILE_CELLS + 1]; // each cell's run of the sorted points
  int32_t neighbor[AROUND];      // the tiles around, this one in the middle; -1 where there is none
} Tile;

// How many there are of the things whose number changes from step to step.
typedef struct {
  int32_t points, tiles;
} Census;

typedef struct {
  Census *census;
  Census capacity;
  int32_t table_size; // a power of two, at least twice the capacity for points
  int32_t key_bits;

  Int3 *cell;           // [points] in cells from the origin
  int32_t *table;       // [table_size] hash table of each tile's leader, its lowest point; or -1
  int32_t *table_slot;  // [points] the entry of the point's tile
  int32_t *leader_tile; // [points] the tile that a leader leads
  uint32_t *key;        // [points] the leader, then the cell within the tile
  int32_t *point;       // [points] 0, 1, 2, ...
  uint32_t *sorted_key; // [points]
  int32_t *sorted;      // [points] in order of key, and of number within a cell
  Tile *tile;           // [tiles] in no fixed order
} Grid;

// A particle's generalised velocity. `slope` is the paper's B over the grid size.
typedef struct {
  Vec3 velocity;
  Mat3 slope;
} Affine;

// What a particle hands to the grid.
typedef struct {
  Affine field;
  Vec3 offset; // within its cell, each from 0 to 1
  double mass;
} Parcel;

// The splines of a tile's particles reach one grid node below it and two above.
enum { SPAN = TILE + 3, SPAN_NODES = SPAN * SPAN * SPAN };

typedef struct {
  Mat3 *slope, *last_slope; // [particles] at n + 1/2 and n - 1/2
  Vec3 *normal;             // [particles]
  Parcel *parcel;           // [particles] in sorted order
  Affine *correction;       // [particles] in sorted order: ΔV so far
  Quad *momentum;           // [tiles, SPAN_NODES] with mass, from the tile's own particles
  Quad *velocity;           // [tiles, SPAN_NODES] from all particles
} Transfer;

typedef struct {
  Model model;
  State state;
  Output output;
  Grid grid;
  Transfer transfer;
} World;

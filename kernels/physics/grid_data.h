// The sparse grid's arrays.
#pragma once

#include "real.h"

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

// The things whose number changes from step to step, in the order in which a step counts them.
typedef enum {
  POINTS,
  TILES,
  CELLS,
  MEMBERS,
  SAMPLES,
  SITES,
  LINKS,
  PATCHES,
  TERMS,
  PLANES,
  REACTIONS,
  KINDS
} Kind;

typedef struct {
  int32_t of[KINDS];
} Counts;

typedef struct {
  Counts *counts;
  Counts capacity;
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

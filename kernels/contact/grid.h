// The sparse grid: points sorted by cell, and the tiles that hold them.
//
// A hash table finds each tile's leader, its lowest-numbered point. The leader and the cell within
// the tile make the sort key, so the key's length follows the number of points and not the space
// between them, and the sorted order is the same whichever thread reached the table first.
#pragma once

#include "math/int3.h"
#include "world/world.h"

// The sparse grid is made of tiles of TILE³ cells, and has only the tiles that hold a point.
enum { TILE = 4, TILE_CELLS = TILE * TILE * TILE, CELL_BITS = 6, AROUND = 27 };

typedef struct Tile {
  Int3 place;                    // in tiles from the origin
  int32_t first[TILE_CELLS + 1]; // each cell's run of the sorted points
  int32_t neighbor[AROUND];      // the tiles around, this one in the middle; -1 where there is none
} Tile;

// The paper's grid has a node at the origin.
INLINE Vec3 in_cells(const World *w, Vec3 position) {
  return scale(1 / w->model.contact.grid_size, position);
}

// Takes `count` places in an array whose use changes from step to step. If they are not there, it
// returns -1, and the counts then say how many are needed.
DEVICE int32_t reserve_items(const World *w, Kind kind, int32_t count) {
  int32_t first = atomic_add(&w->grid.counts->of[kind], count);
  return first >= 0 && first <= w->grid.capacity.of[kind] - count ? first : -1;
}

INLINE Vec3 floor3(Vec3 v) { return vec3(floor(v.x), floor(v.y), floor(v.z)); }

// Cell numbers wrap at 2³², which no model spans. The clamp is for a state that has blown up.
INLINE int32_t wrap_cell(double cell) {
  return (int32_t)(uint32_t)(int64_t)clamp(cell, -0x1p62, 0x1p62);
}

INLINE Int3 cell_at(Vec3 cells) {
  Vec3 corner = floor3(cells);
  return int3_of(wrap_cell(corner.x), wrap_cell(corner.y), wrap_cell(corner.z));
}

INLINE Int3 tile_place(Int3 cell) { return int3_of(cell.x >> 2, cell.y >> 2, cell.z >> 2); }
INLINE Int3 within_tile(Int3 cell) { return int3_of(cell.x & 3, cell.y & 3, cell.z & 3); }
INLINE int32_t key_leader(uint32_t key) { return (int32_t)(key >> CELL_BITS); }
INLINE int32_t key_cell(uint32_t key) { return (int32_t)(key % TILE_CELLS); }

// The key of a place that holds no point, or an interior one. These sort last.
#define SPARE_KEY UINT32_MAX

DEVICE bool is_interior(const World *w, int32_t point) {
  return point < w->model.particle_count && w->state.interior[point];
}

DEVICE bool is_spare(const World *w, int32_t i) { return w->grid.sorted_key[i] == SPARE_KEY; }

DEVICE int32_t sorted_tile(const Grid *g, int32_t i) {
  return g->leader_tile[key_leader(g->sorted_key[i])];
}

// The tile that is -1, 0 or 1 away along each axis; -1 if there is none.
INLINE int32_t tile_beside(const Tile *tile, Int3 step) {
  return tile->neighbor[flatten(int3_add(step, int3_of(1, 1, 1)), 3)];
}

// For its capacity.
INLINE void size_grid(Grid *g) {
  int bits = 0;
  while (1 << bits <= g->capacity.of[POINTS]) bits++; // so that no leader's key is the spare one
  g->key_bits = bits + CELL_BITS;
  g->table_size = 2 << bits;
}

INLINE uint32_t hash_place(Int3 place) {
  uint32_t hash = (uint32_t)place.x * 0x9e3779b1U + (uint32_t)place.y * 0x85ebca77U +
                  (uint32_t)place.z * 0xc2b2ae3dU;
  hash = (hash ^ hash >> 15) * 0x2c1b3c6dU;
  return hash ^ hash >> 13;
}

INLINE int32_t first_slot(const Grid *g, Int3 place) {
  return (int32_t)(hash_place(place) & (uint32_t)(g->table_size - 1));
}

INLINE int32_t next_slot(const Grid *g, int32_t slot) { return (slot + 1) & (g->table_size - 1); }

DEVICE int32_t find_tile(const Grid *g, Int3 place) {
  for (int32_t slot = first_slot(g, place);; slot = next_slot(g, slot)) {
    int32_t leader = g->table[slot];
    if (leader < 0) return -1;
    if (int3_equal(tile_place(g->cell[leader]), place)) return g->leader_tile[leader];
  }
}

DEVICE void clear_grid(const World *w, int32_t slot) {
  w->grid.table[slot] = -1;
  Counts start = ZERO;
  start.of[POINTS] = w->model.particle_count;
  if (slot == 0) *w->grid.counts = start;
}

// An entry only ever changes between points of one tile, so any of them identifies it.
DEVICE void claim_tile(const World *w, int32_t point) {
  const Grid *g = &w->grid;
  if (is_interior(w, point)) return;
  Int3 place = tile_place(g->cell[point]);
  int32_t slot = first_slot(g, place);
  for (;; slot = next_slot(g, slot)) {
    int32_t holder = atomic_compare_swap(&g->table[slot], -1, point);
    if (holder < 0 || int3_equal(tile_place(g->cell[holder]), place)) break;
  }
  atomic_min(&g->table[slot], point);
  g->table_slot[point] = slot;
}

// Runs over the whole capacity, because a replayed sort has a fixed length.
DEVICE void make_key(const World *w, int32_t point) {
  const Grid *g = &w->grid;
  g->point[point] = point;
  g->key[point] = SPARE_KEY;
  if (point >= g->counts->of[POINTS] || is_interior(w, point)) return;
  int32_t leader = g->table[g->table_slot[point]];
  g->key[point] =
      (uint32_t)leader << CELL_BITS | (uint32_t)flatten(within_tile(g->cell[point]), TILE);
  if (leader == point) g->leader_tile[point] = reserve_items(w, TILES, 1);
}

// A point that begins a cell also begins the empty cells before it.
DEVICE void mark_cells(const World *w, int32_t i) {
  const Grid *g = &w->grid;
  if (is_spare(w, i)) return;
  uint32_t key = g->sorted_key[i];
  Tile *tile = &g->tile[sorted_tile(g, i)];
  bool first = i == 0 || key_leader(g->sorted_key[i - 1]) != key_leader(key);
  bool last = i + 1 == g->counts->of[POINTS] || key_leader(g->sorted_key[i + 1]) != key_leader(key);
  if (first) tile->place = tile_place(g->cell[key_leader(key)]);
  for (int a = AROUND / 2; first && a < AROUND; a++)
    tile->neighbor[a] = a == AROUND / 2 ? sorted_tile(g, i) : -1;
  for (int32_t c = first ? 0 : key_cell(g->sorted_key[i - 1]) + 1; c <= key_cell(key); c++)
    tile->first[c] = i;
  if (last)
    for (int32_t c = key_cell(key) + 1; c <= TILE_CELLS; c++) tile->first[c] = i + 1;
}

// One of a tile's neighbours that come before it, which in turn has it as one after.
DEVICE void link_tile(const World *w, int32_t item) {
  Tile *tile = w->grid.tile;
  int32_t index = item / (AROUND / 2), side = item % (AROUND / 2);
  Int3 step = int3_add(unflatten(side, 3), int3_of(-1, -1, -1));
  int32_t other = tile[index].neighbor[side] =
      find_tile(&w->grid, int3_add(tile[index].place, step));
  if (other >= 0) tile[other].neighbor[AROUND - 1 - side] = index;
}

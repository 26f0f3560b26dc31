// Particles to grid, a tile to a thread: each particle in sorted order adds to its 4³ grid nodes.
#include "loops.h"

static void scatter_tile(const World *w, int32_t index) {
  const Tile *tile = &w->grid.tile[index];
  Vec4 *span = &w->transfer.momentum[span_index(index, int3_of(0, 0, 0))];
  memset(span, 0, SPAN_NODES * sizeof *span);
  for (int32_t p = tile->first[0]; p < tile->first[TILE_CELLS]; p++) {
    const Particle packed = w->transfer.packed[p];
    Vec4 *lowest = &span[flatten(unflatten(key_cell(w->grid.sorted_key[p]), TILE), SPAN)];
    UNROLL
    for (int i = 0; i < 4; i++) {
      UNROLL
      for (int j = 0; j < 4; j++) {
        ParticleRow row = particle_row(&packed, i, j);
        Vec4 *node = &lowest[flatten(int3_of(i, j, 0), SPAN)];
        UNROLL
        for (int k = 0; k < 4; k++) node[k] = add_particle(node[k], &packed, row, k);
      }
    }
  }
}

static void scatter_range(const void *world, int32_t begin, int32_t end) {
  for (int32_t tile = begin; tile < end; tile++) scatter_tile(world, tile);
}

void VARIANT(scatter_momentum)(const World *w, const Workers *workers) {
  for_items(w, workers, scatter_range, counted(w, TILES, TILES));
}

// Sorts points and features by their keys.
#include "loops.h"

// Turns counts into the place where each run starts.
static void accumulate(int32_t *count, int32_t size) {
  for (int32_t i = 0, start = 0; i < size; i++) {
    int32_t run = count[i];
    count[i] = start;
    start += run;
  }
}

// A key is a leader and a cell, so two counting sorts do it.
void VARIANT(sort_points)(const World *w, const Workers *workers) {
  const Grid g = w->grid;
  int32_t count = counted(w, POINTS, POINTS), cell_start[TILE_CELLS] = {0};
  int32_t *by_cell = workers->spare, *leader_start = workers->spare + count;
  memset(leader_start, 0, (size_t)count * sizeof *leader_start);
  int32_t used = count;
  for (int32_t p = 0; p < count; p++) {
    if (g.key[p] == SPARE_KEY) {
      g.sorted_key[--used] = SPARE_KEY;
      continue;
    }
    cell_start[key_cell(g.key[p])]++;
    leader_start[key_leader(g.key[p])]++;
  }
  accumulate(cell_start, TILE_CELLS);
  accumulate(leader_start, count);
  for (int32_t p = 0; p < count; p++)
    if (g.key[p] != SPARE_KEY) by_cell[cell_start[key_cell(g.key[p])]++] = p;
  for (int32_t i = 0; i < used; i++) {
    int32_t p = by_cell[i], place = leader_start[key_leader(g.key[p])]++;
    g.sorted[place] = p;
    g.sorted_key[place] = g.key[p];
  }
}

// A key is a bucket, so one counting sort does it. Unused features are in the bucket after the
// last.
void VARIANT(sort_features)(const World *w, const Workers *workers) {
  (void)workers;
  if (!searching(w)) return;
  const Patches p = w->patches;
  const int32_t count = FEATURES * w->grid.counts->of[FACETS];
  int32_t *next = p.bucket_start + 1;
  memset(next, 0, ((size_t)p.bucket_count + 1) * sizeof *next);
  for (int32_t i = 0; i < count; i++) next[p.key[i]]++;
  accumulate(next, p.bucket_count + 1);
  for (int32_t i = 0; i < count; i++) p.sorted[next[p.key[i]]++] = i;
}

// The passes that make a step. A pass does the same thing to many independent items.
#pragma once

#include "observe.h"

// How many items a pass has now. Each count reads only what earlier passes have settled, and is
// zero if the clock has stopped or an array before it was too short.
DEVICE bool running(const World *w) { return w->state.clock->status == CLOCK_RUNNING; }
DEVICE bool points_fit(const World *w) {
  return running(w) && w->grid.census->points <= w->grid.capacity.points;
}
DEVICE bool tiles_fit(const World *w) {
  return points_fit(w) && w->grid.census->tiles <= w->grid.capacity.tiles;
}
DEVICE bool recording(const World *w) { return running(w) && w->state.clock->recording; }
DEVICE int32_t live_points(const World *w) { return points_fit(w) ? w->grid.census->points : 0; }
DEVICE int32_t sorted_points(const World *w) { return tiles_fit(w) ? w->grid.census->points : 0; }
DEVICE int32_t live_tiles(const World *w) { return tiles_fit(w) ? w->grid.census->tiles : 0; }

DEVICE void begin_step(const World *w, int32_t item) {
  (void)item;
  tick(w->state.clock, &w->model);
}

DEVICE void settle_step(const World *w, int32_t item) {
  (void)item;
  if (w->model.contact.method != CONTACT_NONE && !tiles_fit(w))
    w->state.clock->status = CLOCK_CRAMPED;
  else
    choose_step(w->state.clock, &w->model.time);
}

// X(function, items now, items at most). Both backends make a loop or a kernel of each row.
// clang-format off
#define ITEM_PASSES(X)                                                                             \
  X(begin_step,       running(w),                                 1)                               \
  X(drift,            running(w) * w->model.node_count,           w->model.node_count)             \
  X(settle_step,      running(w),                                 1)                               \
  X(predict,          running(w) * w->model.node_count,           w->model.node_count)             \
  X(clear_grid,       running(w) * w->grid.table_size,            w->grid.table_size)              \
  X(claim_tile,       live_points(w),                             w->grid.capacity.points)         \
  X(make_key,         points_fit(w) * w->grid.capacity.points,    w->grid.capacity.points)         \
  X(mark_cells,       sorted_points(w),                           w->grid.capacity.points)         \
  X(link_tile,        live_tiles(w) * AROUND,                     w->grid.capacity.tiles * AROUND) \
  X(locate_particle,  live_points(w),                             w->model.particle_count)         \
  X(pack_parcel,      sorted_points(w),                           w->model.particle_count)         \
  X(merge_spans,      live_tiles(w) * SPAN * SPAN,           w->grid.capacity.tiles * SPAN * SPAN) \
  X(gather_velocity,  sorted_points(w),                           w->model.particle_count)         \
  X(apply_correction, sorted_points(w),                           w->model.particle_count)         \
  X(record_row,       recording(w) * w->model.body_count * SUM_COUNT,                              \
                                                                  w->model.body_count * SUM_COUNT) \
  X(frame_node,       w->model.node_count,                        w->model.node_count)             \
  X(frame_elements,   w->model.cluster_count * PACK,              w->model.cluster_count * PACK)

// Passes whose items work together, which each backend arranges in its own way.
#define TEAM_PASSES(X)                                                                             \
  X(element_forces)   /* State.partial_force and cluster_energy, and Clock.frequency2 */           \
  X(sort_points)      /* Grid.sorted_key and sorted */                                             \
  X(scatter_momentum) /* Transfer.momentum */                                                      \
  X(sum_chunks)       /* Output.chunk_sums */
// clang-format on

#define PASS_NAME(name, ...) PASS_##name,
#define TEAM_PASS_NAME(name) PASS_##name,
typedef enum { ITEM_PASSES(PASS_NAME) TEAM_PASSES(TEAM_PASS_NAME) PASS_COUNT } Pass;

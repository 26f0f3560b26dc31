// Sizes contact's workspace.
#include "workspace.h"

bool make_workspace(Solver *s, Counts capacity) {
  free_arena(&s->workspace);
  if (capacity.of[POINTS] > MAX_POINTS) return false;
  s->world.grid.capacity = capacity;
  allocate_workspace(&s->workspace, &s->world);
  if (!s->workspace.exhausted) s->backend->table->prepare(s->backend, &s->world);
  return !s->workspace.exhausted && !s->backend->failure[0];
}

static aug_status resize_workspace(Solver *s, Counts capacity, aug_error *error) {
  if (make_workspace(s, capacity)) return AUG_OK;
  return FAILURE(NOWHERE,
                 "contact ran out of memory at time %g; a larger contact.grid_size needs less",
                 s->clock.time);
}

aug_status refresh_ranks(Solver *s, aug_error *error) {
  if (!s->ranks) return AUG_OK;
  TRY(refresh_copies(s->ranks, &s->partition, &s->surface, &s->world, error));
  Counts capacity = usual_capacity(&s->world.model);
  for (int kind = 0; kind < KINDS; kind++)
    capacity.of[kind] = imax(capacity.of[kind], s->world.grid.capacity.of[kind]);
  return ALL(resize_workspace(s, capacity, error));
}

static int32_t with_headroom(int32_t capacity, int32_t needed) {
  if (needed < 0) return INT32_MAX; // the count has overflowed
  return (int32_t)clamp(1.5 * needed, capacity, INT32_MAX);
}

aug_status grow_workspace(Solver *s, aug_error *error) {
  Counts needed = {0}, capacity = s->world.grid.capacity;
  bool overflow = false;
  DOWNLOAD(s, &needed, s->world.grid.counts, 1);
  for (int kind = 0; kind <= PLANES; kind++) {
    bool short_of_it = (uint32_t)needed.of[kind] > (uint32_t)capacity.of[kind];
    overflow |= short_of_it;
    if (kind > TILES || short_of_it) // those near contact grow together
      capacity.of[kind] = with_headroom(capacity.of[kind], needed.of[kind]);
  }
  return overflow ? resize_workspace(s, capacity, error) : AUG_OK;
}

// Frames, from the backend to the host, and from all ranks to the first.
#include "frames.h"

#include "support/machine.h"

aug_status make_mirrors(Solver *s, aug_error *error) {
  const bool gathering = s->ranks && is_root();
  const ArrayTable table = array_table(&s->world);
  World mirror = s->world, whole = {.model = s->host->model};
  size_t largest = 0;
  FOR_ARRAYS (a, table) {
    if (!is_frame_array(a) || !a->exists) continue;
    if (!s->backend->table->shares_host_memory)
      set_array(&mirror, a, reserve(&s->pinned, array_bytes(s->own, a)));
    size_t bytes = gathering ? array_bytes(&whole.model, a) : 0;
    char *room;
    NEW(&s->pool, room, bytes);
    set_array(&whole, a, room);
    if (bytes > largest) largest = bytes;
  }
  REQUIRE(!s->pinned.exhausted, NOWHERE, OUT_OF_MEMORY);
  NEW(&s->pool, s->gathered, largest);
  s->mirror = mirror.frame, s->whole = whole.frame;
  return AUG_OK;
}

// Ranks' frames are in the solver's order.
static void gather(const Solver *s, const Array *a, const void *own, char *whole) {
  const int32_t *first = s->partition.first[a->domain];
  const int32_t *origin =
      a->domain == PER_NODE ? s->host->model.node_origin : s->host->model.element_origin;
  const size_t size = item_bytes(a);
  comm_gather(first, size, own, s->gathered);
  for (int32_t i = 0; is_root() && i < first[comm()->size]; i++)
    memcpy(whole + (size_t)origin[i] * size, s->gathered + (size_t)i * size, size);
}

aug_status begin_frame(Solver *s, Frame *frame, aug_error *error) {
  const BackendTable *backend = s->backend->table;
  const ArrayTable table = array_table(&s->world);
  const World mirror = {.frame = s->mirror}, whole = {.frame = s->whole};
  backend->launch(s->backend, &s->world, PASS_frame_node, STREAM_MAIN);
  backend->launch(s->backend, &s->world, PASS_frame_elements, STREAM_MAIN);
  FOR_ARRAYS (a, table)
    if (is_frame_array(a) && !backend->shares_host_memory)
      backend->fetch(s->backend, array_in(&mirror, a), array_in(&s->world, a),
                     array_bytes(s->own, a));
  *frame = (Frame){s->clock.time, s->ranks ? s->whole : s->mirror};
  TRY(ALL(backend_status(s, error)));
  if (!s->ranks) return AUG_OK;
  TRY(ALL(await_frame(s, error)));
  FOR_ARRAYS (a, table)
    if (is_frame_array(a) && a->exists) gather(s, a, array_in(&mirror, a), array_in(&whole, a));
  return AUG_OK;
}

aug_status await_frame(const Solver *s, aug_error *error) {
  const BackendTable *table = s->backend->table;
  if (table->shares_host_memory || table->await_fetches(s->backend)) return AUG_OK;
  return FAILURE(NOWHERE, "a frame could not be copied from the %s backend", table->name);
}

void forget_frame(const Solver *s) {
  const ArrayTable table = array_table(&s->world);
  FOR_ARRAYS (a, table)
    if (is_frame_array(a) && s->backend->table->shares_host_memory)
      machine_discard(array_in(&s->world, a), array_bytes(s->own, a));
}

// Frames, from the backend to the host, and from all ranks to the first.
#include "frames.h"

static size_t state_field_count(const Model *m) {
  return m->has_element_state ? (size_t)m->element_count : 0;
}

aug_status make_mirrors(Solver *s, aug_error *error) {
  const Model *whole = &s->host->model;
  s->mirror = s->world.output;
  if (!s->backend->table->shares_host_memory) store_frame(&s->pinned, s->own, &s->mirror);
  REQUIRE(!s->pinned.exhausted, NOWHERE, OUT_OF_MEMORY);
  if (!s->ranks || !is_root()) return AUG_OK;
  Sym3 *room;
  NEW(&s->pool, room, imax(whole->element_count, whole->node_count));
  s->gathered = room;
  NEW(&s->pool, s->whole.position, whole->node_count);
  NEW(&s->pool, s->whole.velocity, whole->node_count);
  NEW(&s->pool, s->whole.contact_force, whole->node_count);
  NEW(&s->pool, s->whole.stress, whole->element_count);
  NEW(&s->pool, s->whole.state, state_field_count(whole));
  return AUG_OK;
}

// Ranks' frames are in the solver's order.
static void gather(const Solver *s, int kind, size_t size, const void *own, char *whole) {
  const int32_t *first = s->partition.first[kind];
  const int32_t *origin =
      kind == PER_NODE ? s->host->model.node_origin : s->host->model.element_origin;
  comm_gather(first, size, own, s->gathered);
  for (int32_t i = 0; is_root() && i < first[comm()->size]; i++)
    memcpy(whole + (size_t)origin[i] * size, (const char *)s->gathered + (size_t)i * size, size);
}

#define GATHER(array, kind)                                                                        \
  gather(s, kind, sizeof *s->whole.array, s->mirror.array, (char *)s->whole.array)
#define FETCH(array, count)                                                                        \
  s->backend->table->fetch(s->backend, s->mirror.array, s->world.output.array,                     \
                           (size_t)(count) * sizeof *s->mirror.array)

aug_status begin_frame(Solver *s, Frame *frame, aug_error *error) {
  const Model *m = s->own;
  s->backend->table->launch(s->backend, &s->world, PASS_frame_node, STREAM_MAIN);
  s->backend->table->launch(s->backend, &s->world, PASS_frame_elements, STREAM_MAIN);
  if (!s->backend->table->shares_host_memory) {
    FETCH(position, m->node_count);
    FETCH(velocity, m->node_count);
    FETCH(contact_force, m->node_count);
    FETCH(stress, m->element_count);
    FETCH(state, state_field_count(m));
  }
  const Output *out = s->ranks ? &s->whole : &s->mirror;
  *frame = (Frame){s->clock.time,      out->position, out->velocity,
                   out->contact_force, out->stress,   out->state};
  TRY(ALL(backend_status(s, error)));
  if (!s->ranks) return AUG_OK;
  TRY(ALL(await_frame(s, error)));
  GATHER(position, PER_NODE);
  GATHER(velocity, PER_NODE);
  GATHER(contact_force, PER_NODE);
  GATHER(stress, PER_ELEMENT);
  if (m->has_element_state) GATHER(state, PER_ELEMENT);
  return AUG_OK;
}

aug_status await_frame(const Solver *s, aug_error *error) {
  const BackendTable *table = s->backend->table;
  if (table->shares_host_memory || table->await_fetches(s->backend)) return AUG_OK;
  return FAILURE(NOWHERE, "a frame could not be copied from the %s backend", table->name);
}

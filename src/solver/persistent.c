// Gathers the persistent arrays from all ranks, and deals them out again.
#include "persistent.h"

#include "workspace.h"

static size_t record_bytes(const Persistent *l) { return (size_t)l->columns * l->size; }

static size_t own_bytes(const Solver *s, const Persistent *l) {
  return (size_t)length(owned(&s->partition, (int)l->domain)) * record_bytes(l);
}

static char *own_records(const Solver *s, const Persistent *l) {
  return (char *)l->array + (l->domain == PER_PARTICLE
                                 ? (size_t)s->world.model.copies.first_own * record_bytes(l)
                                 : 0);
}

size_t persistent_bytes(const Solver *s, const Persistent *l) {
  return is_root() ? (size_t)s->host->user_order.count[l->domain] * record_bytes(l)
                   : own_bytes(s, l);
}

aug_status collect_persistent(Solver *s, const Persistent *l, void *whole, aug_error *error) {
  s->backend->table->download(s->backend, whole, own_records(s, l), own_bytes(s, l));
  comm_gather(s->partition.first[l->domain], record_bytes(l), whole, whole);
  return ALL(backend_status(s, error));
}

void restore_persistent(Solver *s, const Persistent *l, void *whole) {
  comm_scatter(s->partition.first[l->domain], record_bytes(l), whole, whole);
  s->backend->table->upload(s->backend, own_records(s, l), whole, own_bytes(s, l));
}

aug_status restore_clock(Solver *s, Clock clock, int32_t limiting, aug_error *error) {
  const Model *m = &s->host->model;
  for (int32_t e = 0; is_root() && e < m->element_count; e++)
    if (m->element_origin[e] == limiting) clock.max.fastest = (uint64_t)e;
  clock.next_row_time = rmin(clock.next_row_time, row_time_after(&clock, m->time.history_interval));
  clock.next_carries = MAX_PLANES;
  comm_broadcast(&clock, sizeof clock, 0);
  s->clock = clock;
  UPLOAD(s, s->world.state.clock, &s->clock, 1);
  TRY(ALL(backend_status(s, error)));
  return refresh_ranks(s, error);
}

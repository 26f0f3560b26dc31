// Gathers the persistent arrays from all ranks, and deals them out again.
#include "persistent.h"

#include "workspace.h"

static size_t own_bytes(const Solver *s, const Array *a) {
  return (size_t)length(owned(&s->partition, a->domain)) * item_bytes(a);
}

static char *own_records(const Solver *s, const Array *a) {
  int32_t first = a->domain == PER_PARTICLE ? s->world.model.copies.first_own : 0;
  return (char *)array_in(&s->world, a) + (size_t)first * item_bytes(a);
}

size_t collected_bytes(const Solver *s, const Array *a) {
  return is_root() ? (size_t)domain_count(&s->host->model, a->domain) * item_bytes(a)
                   : own_bytes(s, a);
}

aug_status collect_array(Solver *s, const Array *a, void *whole, aug_error *error) {
  s->backend->table->download(s->backend, whole, own_records(s, a), own_bytes(s, a));
  if (is_divided(a->domain))
    comm_gather(s->partition.first[a->domain], item_bytes(a), whole, whole);
  return ALL(backend_status(s, error));
}

void restore_array(Solver *s, const Array *a, void *whole) {
  if (is_divided(a->domain))
    comm_scatter(s->partition.first[a->domain], item_bytes(a), whole, whole);
  else
    comm_broadcast(whole, own_bytes(s, a), 0);
  s->backend->table->upload(s->backend, own_records(s, a), whole, own_bytes(s, a));
}

aug_status restore_clock(Solver *s, Clock clock, int32_t limiting, aug_error *error) {
  const Model *m = &s->host->model;
  for (int32_t e = 0; is_root() && e < m->element_count; e++)
    if (m->element_origin[e] == limiting) clock.max.fastest = (uint64_t)e;
  clock.next_row_time = rmin(clock.next_row_time, row_time_after(&clock, m->time.history_interval));
  clock.next_carries = MAX_CARRIES;
  comm_broadcast(&clock, sizeof clock, 0);
  s->clock = clock;
  UPLOAD(s, s->world.state.clock, &s->clock, 1);
  TRY(ALL(backend_status(s, error)));
  return refresh_ranks(s, error);
}

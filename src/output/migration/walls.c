// Turns the old ledgers of nodes and walls into today's ledgers, contacts and gauges.
#include "walls.h"

#include "step/passes.h"

// By node, and then by wall.
static aug_status read_ledgers(Checkpoint *c, const Model *m, Pool *pool, ContactLedger **ledgers,
                               aug_error *error) {
  const int64_t count = (int64_t)m->node_count * m->wall_count;
  NEW(pool, *ledgers, count);
  return read_records(c, "/state/wall_ledger", LEDGER_FORM, sizeof **ledgers, count, *ledgers,
                      error);
}

static Work add_work(Work a, Work b) { return (Work){a.whole + b.whole, a.ahead + b.ahead}; }

aug_status sum_wall_ledgers(Checkpoint *c, const Solver *s, const Array *a, void *records,
                            aug_error *error) {
  SCOPED Pool scratch = {0};
  const Model *m = &s->host->model;
  ContactLedger *old, *sum = records;
  (void)a;
  TRY(read_ledgers(c, m, &scratch, &old, error));
  for (int32_t node = 0; node < m->node_count; node++, sum++)
    for (int32_t wall = 0; wall < m->wall_count; wall++, old++)
      *sum = (ContactLedger){add(sum->force, old->force), add(sum->impulse, old->impulse),
                             add_work(sum->all, old->all), add_work(sum->friction, old->friction)};
  return AUG_OK;
}

aug_status find_wall_contacts(Checkpoint *c, const Solver *s, const Array *a, void *records,
                              aug_error *error) {
  SCOPED Pool scratch = {0};
  const Model *m = &s->host->model;
  ContactLedger *old;
  WallContact *slots = records;
  TRY(read_ledgers(c, m, &scratch, &old, error));
  for (int32_t node = 0; node < m->node_count; node++, slots += a->columns)
    for (int32_t wall = 0, used = 0; wall < m->wall_count; wall++, old++)
      if (norm2(old->force) > 0 && used < a->columns)
        slots[used++] = (WallContact){.force = old->force, .wall = wall + 1};
  return AUG_OK;
}

// The history takes a wall's force from its gauge. The other gauges serve only for the peaks.
aug_status start_wall_gauges(Checkpoint *c, const Solver *s, const Array *a, void *records,
                             aug_error *error) {
  SCOPED Pool scratch = {0};
  const Model *m = &s->host->model;
  ContactLedger *old;
  (void)a;
  TRY(read_ledgers(c, m, &scratch, &old, error));
  for (int32_t node = 0; node < m->node_count; node++)
    for (int32_t wall = 0; wall < m->wall_count; wall++, old++) {
      Gauge *gauge = (Gauge *)records + wall_gauge(m, wall);
      gauge->force = add(gauge->force, old->force);
      gauge->impulse = add(gauge->impulse, old->impulse);
    }
  return AUG_OK;
}

// Carries the records of loaded nodes and of grips over to a scene whose weights are restated.
#include "loads.h"

#include "step/conditions.h"

static int32_t load_grips_of(const Body *body) {
  int32_t count = 0;
  FOR_ITEMS (load, body->loads) count += load->nodes.whole ? length(load->conditions) : 0;
  return count;
}

// A rigid body's grips are the same in both scenes, apart from its loads, which follow each other.
aug_status find_grip_rows(Checkpoint *c, const Scene *stored, const Scene *today, const Assembly *a,
                          aug_error *error) {
  int32_t row = 0, first_load = 0;
  for (int32_t b = 0; b < today->body_count; b++) {
    const Body *body = &today->body[b];
    FOR_ITEMS (hold, body->constraints) first_load = imax(first_load, hold->conditions.end);
    if (!a->body_rigid || !a->body_rigid[b]) continue;
    int32_t loads = load_grips_of(&stored->body[b]);
    FOR_EACH (i, a->rigid.at[a->body_rigid[b] - 1].grips) {
      const int32_t condition = a->grips.at[i].condition;
      const bool held = is_hold(&a->conditions.at[condition]);
      bool own = false;
      FOR_ITEMS (load, body->loads)
        own |= condition >= load->conditions.first && condition < load->conditions.end;
      if (held && condition < first_load) row += loads, loads = 0;
      PUSH(&c->pool, c->grip_row, own ? -1 : row++);
    }
    row += loads;
  }
  while (c->grip_row.count <= a->grips.count) PUSH(&c->pool, c->grip_row, row++);
  return AUG_OK;
}

// A load's grip has no reaction, and a loaded node's records hold only what the last half step has
// yet to add to the node's totals. So either may resume at zero.
aug_status read_items(Checkpoint *c, const Array *a, int32_t count, void *records,
                      aug_error *error) {
  SCOPED Pool scratch = {0};
  const DatasetName name = dataset_of(a);
  if (c->reweighed && a->domain == PER_LOADED && hdf_rows(&c->file, name.text) != count)
    return AUG_OK;
  if (!c->reweighed || a->domain != PER_GRIP)
    return read_records(c, name.text, a->form, a->size, count * a->columns, records, error);
  const int32_t *row = c->grip_row.at;
  char *stored;
  NEW(&scratch, stored, (size_t)(row[count] + 1) * a->size);
  if (row[count]) TRY(read_records(c, name.text, a->form, a->size, row[count], stored, error));
  for (int32_t i = 0; i < count; i++)
    if (row[i] >= 0)
      memcpy((char *)records + (size_t)i * a->size, stored + (size_t)row[i] * a->size, a->size);
  return AUG_OK;
}

// The work of gravity in the next step begins with that of the last.
void restate_gravity(const Scene *scene, Clock *clock) {
  const Model model = {.time = scene->time,
                       .gravity = scene->gravity,
                       .knot = scene->knots.at,
                       .condition = scene->conditions.at};
  clock->gravity = mean_gravity(clock, &model);
}

// Stepping and reading a simulation, without files.
#include "output/fields.h"
#include "simulation.h"
#include "solver/failure.h"
#include "solver/frames.h"

aug_status aug_step(aug_simulation *s, int64_t count, aug_error *error) {
  const Clock *clock = &s->solver.clock;
  REQUIRE(count >= 0, NOWHERE, "the number of steps must not be negative");
  if (clock->status >= CLOCK_OVERFLOW || s->ledger.gain > 0)
    return FAILURE(NOWHERE, "this simulation has failed");
  int64_t last = clock->step < 0 ? 0 : clock->step;
  last = count < INT64_MAX - last ? last + count : INT64_MAX;
  while (clock->step < last && clock->time < s->scene.time.end) {
    const Rows *rows = &s->solver.rows;
    aug_status status = advance(&s->solver, s->scene.time.end, last, BATCH, error);
    for (int32_t i = 0; i < rows->count; i++)
      enter_row(&s->ledger, &s->scene, rows->stamp[i].step, &rows->sums[(int64_t)i * rows->width]);
    keep_bodies(s);
    TRY(status);
    if (s->ledger.gain > 0) return explain_gain(&s->solver, s->ledger.gain, error);
  }
  return AUG_OK;
}

typedef struct {
  double *at;
  size_t count;
} Values;

static aug_status make_room(aug_simulation *s, size_t count, Values *reading, aug_error *error) {
  NEW(&s->reading, reading->at, count);
  reading->count = count;
  return AUG_OK;
}

static aug_status read_field(aug_simulation *s, const Field *field, int32_t rows, Values *reading,
                             aug_error *error) {
  Frame frame;
  REQUIRE(field_applies(field, &s->host.model), NOWHERE, "this model has no '%s'", field->name);
  TRY(begin_frame(&s->solver, &frame, error));
  TRY(await_frame(&s->solver, error));
  if (!is_root()) rows = 0;
  size_t width = (size_t)imax(field->columns, 1);
  TRY(make_room(s, (size_t)rows * width, reading, error));
  const FieldSource from = {&s->assembly, &frame};
  for (int32_t i = 0; i < rows; i++) field->row(&from, i, &reading->at[(size_t)i * width]);
  return AUG_OK;
}

static aug_status read_bodies(aug_simulation *s, Vec3 (*mean)(const Sums *), Values *reading,
                              aug_error *error) {
  TRY(make_room(s, 3 * (size_t)s->scene.body_count, reading, error));
  for (int32_t body = 0; body < s->scene.body_count; body++)
    ((Vec3 *)reading->at)[body] = mean(&s->bodies[body]);
  return AUG_OK;
}

// NULL if no single number has that name.
static const double *find_number(const aug_simulation *s, const char *name, double *step) {
  const Clock *clock = &s->solver.clock;
  const char *const names[] = {"time",         "end_time",       "step", "step_size",
                               "total_energy", "energy_balance", NULL};
  const double *numbers[] = {&clock->time,      &s->scene.time.end, step,
                             &clock->next_step, &s->ledger.held,    &s->ledger.balance};
  *step = (double)clock->step;
  for (int i = 0; i < LEDGER_TERMS; i++)
    if (strcmp(name, LEDGER[i].name) == 0) return &s->ledger.total.of[LEDGER[i].sum];
  int index = find_name(name, names);
  return index < 0 ? NULL : numbers[index];
}

static aug_status read_named(aug_simulation *s, const char *name, Values *reading,
                             aug_error *error) {
  const Assembly *a = &s->assembly;
  double step;
  const double *number = find_number(s, name, &step);
  if (number) {
    TRY(make_room(s, 1, reading, error));
    *reading->at = *number;
    return AUG_OK;
  }
  if (strcmp(name, "body_center") == 0) return read_bodies(s, mean_position, reading, error);
  if (strcmp(name, "body_velocity") == 0) return read_bodies(s, mean_velocity, reading, error);
  if (strcmp(name, "residual_velocity") == 0)
    return read_bodies(s, s->host.model.has_erosion ? residual_velocity : mean_velocity, reading,
                       error);
  if (strcmp(name, POSITION.name) == 0)
    return read_field(s, &POSITION, a->node_count, reading, error);
  if (strcmp(name, "connectivity") == 0)
    return read_field(s, &(Field){.row = corner_row}, corner_count(a), reading, error);
  if (strcmp(name, "offsets") == 0)
    return read_field(s, &(Field){.row = offset_row}, a->element_count + 1, reading, error);
  if (strcmp(name, "cell_types") == 0)
    return read_field(s, &(Field){.row = cell_type_row}, a->element_count, reading, error);
  for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++)
    if (strcmp(name, field->name) == 0)
      return read_field(s, field, field_rows(a, field), reading, error);
  return BAD_INPUT(NOWHERE, "there is no quantity '%s'; augury.h lists them", name);
}

aug_status aug_read(aug_simulation *s, const char *name, const double **values, size_t *count,
                    aug_error *error) {
  Values reading = {0};
  pool_free(&s->reading);
  aug_status status = s->solver.clock.step < 0 ? aug_step(s, 0, error) : AUG_OK;
  if (status == AUG_OK) status = ALL(read_named(s, name ? name : "", &reading, error));
  *values = reading.at;
  if (count) *count = reading.count;
  return status;
}

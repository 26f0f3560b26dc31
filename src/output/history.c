#include "history.h"

#include "format.h"
#include "physics/observe.h"

#include <errno.h>
#include <inttypes.h>

static const char *const COLUMNS =
    "time,step,step_size,kinetic_energy,strain_energy,total_energy,external_work,"
    "contact_normal_work,contact_friction_work,energy_balance,momentum_x,momentum_y,momentum_z,"
    "angular_momentum_x,angular_momentum_y,angular_momentum_z,"
    "affine_spin_x,affine_spin_y,affine_spin_z";

static aug_status flush(const History *h, aug_error *error) {
  if (h->file && fflush(h->file) == 0 && !ferror(h->file)) return AUG_OK;
  return FAILURE(IN_FILE(h->path), "cannot write it: %s", strerror(errno));
}

// The name comes last, so that a spreadsheet never takes it for a formula.
static void write_heading(FILE *file, const char *quantity, char axis, const char *name) {
  const char *quote = strpbrk(name, ",\"\r\n;\t") ? "\"" : "";
  fprintf(file, ",%s%s_%c[", quote, quantity, axis);
  for (const char *c = name; *c; c++) fprintf(file, *c == '"' ? "\"%c" : "%c", *c);
  fprintf(file, "]%s", quote);
}

aug_status open_history(History *h, const char *path, const Scene *scene, aug_error *error) {
  static const char *const PER_BODY[] = {"center", "velocity", "contact_force"};
  *h = (History){.path = path, .scene = scene};
  NEW(&h->pool, h->last_impulse, scene->body_count);
  h->file = fopen(path, "w");
  TRY(flush(h, error));
  fputs(COLUMNS, h->file);
  for (int32_t body = 0; body < scene->body_count; body++)
    for (size_t i = 0; i < 3 * COUNT_OF(PER_BODY); i++)
      write_heading(h->file, PER_BODY[i / 3], "xyz"[i % 3], scene -> body[body].name);
  fputs(",format_version\n", h->file);
  return flush(h, error);
}

static void update_energy(Energy *e, const Sums *total, bool first) {
  e->kinetic = total->of[SUM_KINETIC];
  e->strain = total->of[SUM_STRAIN];
  e->external_work = total->of[SUM_EXTERNAL_WORK];
  e->normal_work = total->of[SUM_NORMAL_WORK];
  e->friction_work = total->of[SUM_FRICTION_WORK];
  double held = e->kinetic + e->strain;
  if (first) e->initial = held;
  e->scale = greater(e->scale, greater(held, fabs(e->external_work)));
  double error = held - e->initial - e->external_work - e->normal_work - e->friction_work;
  e->balance = e->scale > 0 ? error / e->scale : 0;
}

static void write_number(FILE *file, double value) { fprintf(file, ",%.17g", value); }

static void write_vector(FILE *file, Vec3 v) {
  for (int axis = 0; axis < 3; axis++) write_number(file, component(v, axis));
}

// Contact force is the mean since the row before, so that no impulse falls between rows.
static void write_body(History *h, int32_t body, const Sums *sums, double interval) {
  Vec3 impulse = vector_sum(sums, SUM_IMPULSE);
  write_vector(h->file, scale(1 / sums->of[SUM_MASS], vector_sum(sums, SUM_MOMENT)));
  write_vector(h->file, scale(1 / sums->of[SUM_MASS], vector_sum(sums, SUM_MOMENTUM)));
  write_vector(h->file,
               scale(interval > 0 ? 1 / interval : 0, sub(impulse, h->last_impulse[body])));
  h->last_impulse[body] = impulse;
}

static void write_row(History *h, RowStamp stamp, const Sums *bodies) {
  Sums total = {0};
  for (int32_t body = 0; body < h->scene->body_count; body++)
    for (int i = 0; i < SUM_COUNT; i++) total.of[i] += bodies[body].of[i];
  const Energy *e = &h->energy;
  update_energy(&h->energy, &total, h->rows++ == 0);

  const double scalars[] = {stamp.step_size,        e->kinetic,       e->strain,
                            e->kinetic + e->strain, e->external_work, e->normal_work,
                            e->friction_work,       e->balance};
  fprintf(h->file, "%.17g,%" PRId64, stamp.time, stamp.step);
  for (size_t i = 0; i < COUNT_OF(scalars); i++) write_number(h->file, scalars[i]);
  write_vector(h->file, vector_sum(&total, SUM_MOMENTUM));
  write_vector(h->file, vector_sum(&total, SUM_ANGULAR));
  write_vector(h->file, vector_sum(&total, SUM_SPIN));
  for (int32_t body = 0; body < h->scene->body_count; body++)
    write_body(h, body, &bodies[body], stamp.time - h->last_time);
  fprintf(h->file, ",%d\n", FORMAT_VERSION);
  h->last_time = stamp.time;
}

aug_status write_history(History *h, const Rows *rows, aug_error *error) {
  locale_t before = uselocale(plain_locale());
  for (int32_t i = 0; i < rows->count; i++)
    write_row(h, rows->stamp[i], &rows->sums[(int64_t)i * h->scene->body_count]);
  uselocale(before);
  return flush(h, error);
}

void close_history(History *h) {
  if (h->file) fclose(h->file);
  pool_free(&h->pool);
}

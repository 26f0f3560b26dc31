#include "history.h"

#include "format.h"
#include "physics/observe.h"

#include <errno.h>
#include <inttypes.h>

const LedgerTerm LEDGER[LEDGER_TERMS] = {
    {"kinetic_energy", SUM_KINETIC, false},
    {"strain_energy", SUM_STRAIN, false},
    {"plastic_work", SUM_PLASTIC_WORK, false},
    {"viscous_work", SUM_VISCOUS_WORK, false},
    {"eroded_energy", SUM_ERODED_ENERGY, false},
    {"external_work", SUM_EXTERNAL_WORK, true},
    {"contact_normal_work", SUM_NORMAL_WORK, true},
    {"contact_friction_work", SUM_FRICTION_WORK, true},
};

static aug_status flush(const History *h, aug_error *error) {
  if (h->file && fflush(h->file) == 0 && !ferror(h->file)) return AUG_OK;
  return FAILURE(IN_FILE(h->path), "cannot write it: %s", strerror(errno));
}

// The name comes last, so that a spreadsheet never takes it for a formula.
static void write_headings(FILE *file, const char *quantity, const char *name) {
  const char *quote = strpbrk(name, ",\"\r\n;\t") ? "\"" : "";
  for (int axis = 0; axis < 3; axis++) {
    fprintf(file, ",%s%s_%c%s", quote, quantity, "xyz"[axis], *name ? "[" : "");
    for (const char *c = name; *c; c++) fprintf(file, *c == '"' ? "\"%c" : "%c", *c);
    fprintf(file, "%s%s", *name ? "]" : "", quote);
  }
}

aug_status open_history(History *h, const char *path, const Scene *scene, aug_error *error) {
  *h = (History){.path = path, .scene = scene};
  NEW(&h->pool, h->last_impulse, scene->body_count + scene->wall_count);
  h->file = fopen(path, "w");
  TRY(flush(h, error));
  fputs("time,step,step_size", h->file);
  for (int i = 0; i < LEDGER_TERMS; i++) fprintf(h->file, ",%s", LEDGER[i].name);
  fputs(",total_energy,energy_balance,added_mass,eroded_elements", h->file);
  write_headings(h->file, "momentum", "");
  write_headings(h->file, "angular_momentum", "");
  write_headings(h->file, "affine_spin", "");
  for (const Body *body = scene->body; body < scene->body + scene->body_count; body++) {
    write_headings(h->file, "center", body->name);
    write_headings(h->file, "velocity", body->name);
    write_headings(h->file, "contact_force", body->name);
  }
  for (int32_t i = 0; i < scene->wall_count; i++)
    write_headings(h->file, "wall_force", scene->wall[i].name);
  for (int32_t i = 0; i < scene->probe_count; i++) {
    write_headings(h->file, "probe_position", scene->probe[i].name);
    write_headings(h->file, "probe_velocity", scene->probe[i].name);
  }
  fputs(",format_version\n", h->file);
  return flush(h, error);
}

// Strain energy is known only to round-off of μ V. Errors are never measured against less than
// this.
static double least_energy(const Scene *scene, const Sums *bodies) {
  double energy = 0;
  for (int32_t body = 0; body < scene->body_count; body++) {
    const Elastic *e = &scene->body[body].material.elastic;
    energy += 1e-11 * e->mu * bodies[body].of[SUM_MASS] / e->density;
  }
  return energy;
}

// Returns the energy held or spent.
static double update_energy(Energy *e, const Sums *total, bool first) {
  double held = 0, supplied = 0;
  for (int i = 0; i < LEDGER_TERMS; i++)
    *(LEDGER[i].supplied ? &supplied : &held) += total->of[LEDGER[i].sum];
  if (first) e->initial = held;
  e->scale = greater(e->scale, greater(held, fabs(total->of[SUM_EXTERNAL_WORK])));
  e->balance = e->scale > 0 ? (held - e->initial - supplied) / e->scale : 0;
  return held;
}

static void write_number(FILE *file, double value) { fprintf(file, ",%.17g", value); }

static void write_vector(FILE *file, Vec3 v) {
  for (int axis = 0; axis < 3; axis++) write_number(file, component(v, axis));
}

static void write_motion(FILE *file, const Sums *sums) {
  // Bodies that are bonded to it may own all of a body's nodes.
  double per_mass = sums->of[SUM_MASS] > 0 ? 1 / sums->of[SUM_MASS] : 0;
  write_vector(file, scale(per_mass, vector_sum(sums, SUM_MOMENT)));
  write_vector(file, scale(per_mass, vector_sum(sums, SUM_MOMENTUM)));
}

// The mean since the row before, so that no impulse falls between rows.
static void write_force(FILE *file, const Sums *sums, double interval, Vec3 *last_impulse) {
  Vec3 impulse = vector_sum(sums, SUM_IMPULSE);
  write_vector(file, scale(interval > 0 ? 1 / interval : 0, sub(impulse, *last_impulse)));
  *last_impulse = impulse;
}

static int32_t columns_of_sums(const Scene *scene) {
  return scene->body_count + scene->wall_count + scene->probe_count;
}

static void write_row(History *h, RowStamp stamp, const Sums *sums) {
  int32_t bodies = h->scene->body_count, forces = bodies + h->scene->wall_count;
  Sums *total = &h->total;
  *total = (Sums){0};
  for (int32_t body = 0; body < bodies; body++)
    for (int i = 0; i < SUM_COUNT; i++) total->of[i] += sums[body].of[i];

  if (h->rows == 0) h->energy.scale = least_energy(h->scene, sums);

  fprintf(h->file, "%.17g,%" PRId64, stamp.time, stamp.step);
  write_number(h->file, stamp.step_size);
  for (int i = 0; i < LEDGER_TERMS; i++) write_number(h->file, total->of[LEDGER[i].sum]);
  write_number(h->file, update_energy(&h->energy, total, h->rows++ == 0));
  write_number(h->file, h->energy.balance);
  write_number(h->file, total->of[SUM_ADDED_MASS]);
  write_number(h->file, total->of[SUM_ERODED_COUNT]);
  write_vector(h->file, vector_sum(total, SUM_MOMENTUM));
  write_vector(h->file, vector_sum(total, SUM_ANGULAR));
  write_vector(h->file, vector_sum(total, SUM_SPIN));
  for (int32_t i = 0; i < columns_of_sums(h->scene); i++) {
    if (i < bodies || i >= forces) write_motion(h->file, &sums[i]);
    if (i < forces) write_force(h->file, &sums[i], stamp.time - h->last_time, &h->last_impulse[i]);
  }
  fprintf(h->file, ",%d\n", FORMAT_VERSION);
  h->last_time = stamp.time;
}

aug_status write_history(History *h, const Rows *rows, aug_error *error) {
  locale_t before = uselocale(plain_locale());
  for (int32_t i = 0; i < rows->count; i++)
    write_row(h, rows->stamp[i], &rows->sums[(int64_t)i * columns_of_sums(h->scene)]);
  uselocale(before);
  return flush(h, error);
}

void close_history(History *h) {
  if (h->file) fclose(h->file);
  pool_free(&h->pool);
}

// Writes history.csv, and continues it after a resume.
#include "history.h"

#include "format.h"
#include "history_table.h"
#include "step/history.h"
#include "support/replace.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

int32_t later_forces(const Scene *scene) {
  int32_t count = (int32_t)scene->ties.count;
  for (int32_t i = 0; i < scene->body_count; i++) count += 2 * is_rigid(&scene->body[i].material);
  return count;
}

static size_t force_count(const Scene *scene) {
  return (size_t)first_later_force(scene) + (size_t)later_forces(scene);
}

aug_status new_mark(const Scene *scene, Pool *pool, HistoryMark *mark, aug_error *error) {
  *mark = (HistoryMark){0};
  NEW(pool, mark->last_impulse, force_count(scene));
  return AUG_OK;
}

void copy_mark(const Scene *scene, HistoryMark *to, const HistoryMark *from) {
  Vec3 *own = to->last_impulse;
  *to = *from;
  to->last_impulse = memcpy(own, from->last_impulse, force_count(scene) * sizeof *own);
}

static aug_status flush(History *h, aug_error *error) {
  if (fflush(h->file) == 0 && !ferror(h->file)) {
    h->now.bytes = ftello(h->file);
    return AUG_OK;
  }
  int cause = errno;
  fclose(h->file);
  h->file = NULL;
  return CANNOT_WRITE(h->path, truncate(h->path, h->now.bytes) == 0 ? cause : errno);
}

// The name comes last, so that a spreadsheet never takes it for a formula.
static void write_heading(FILE *file, const char *quantity, const char *axis, const char *name) {
  const char *quote = strpbrk(name, ",\"\r\n;\t") ? "\"" : "";
  fprintf(file, ",%s%s%s%s", quote, quantity, axis, *name ? "[" : "");
  for (const char *c = name; *c; c++) fprintf(file, *c == '"' ? "\"%c" : "%c", *c);
  fprintf(file, "%s%s", *name ? "]" : "", quote);
}

static void write_headings(FILE *file, const char *quantity, const char *name) {
  for (int axis = 0; axis < 3; axis++)
    write_heading(file, quantity, (const char *[]){"_x", "_y", "_z"}[axis], name);
}

static void write_later_headings(const History *h) {
  const Scene *scene = h->scene;
  if (h->damping) write_heading(h->file, LEDGER[DAMPING_TERM].name, "", "");
  for (const NamedWall *wall = scene->wall; wall < scene->wall + scene->wall_count; wall++) {
    if (!wall_moves(wall)) continue;
    write_headings(h->file, "wall_position", wall->name);
    write_headings(h->file, "wall_velocity", wall->name);
  }
  for (const Body *body = scene->body; body < scene->body + scene->body_count; body++) {
    if (!is_rigid(&body->material)) continue;
    write_headings(h->file, "rotation", body->name);
    write_headings(h->file, "spin", body->name);
    write_headings(h->file, "force", body->name);
    write_headings(h->file, "torque", body->name);
  }
  FOR_ITEMS (tie, scene->ties) {
    write_headings(h->file, "tie_force", tie->name);
    write_heading(h->file, "broken_area", "", tie->name);
  }
}

static aug_status write_heading_row(History *h, aug_error *error) {
  const Scene *scene = h->scene;
  fputs("time,step,step_size", h->file);
  for (int i = 0; i < FIRST_TERMS; i++) fprintf(h->file, ",%s", LEDGER[i].name);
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
  for (size_t i = 0; i < scene->supports.count; i++)
    write_headings(h->file, "reaction", scene->supports.at[i]);
  h->reactions = true;
  for (int32_t i = 0; i < scene->body_count; i++) h->residuals |= scene->body[i].material.erodes;
  for (int32_t i = 0; h->residuals && i < scene->body_count; i++) {
    write_heading(h->file, "eroded_mass", "", scene->body[i].name);
    write_headings(h->file, "residual_velocity", scene->body[i].name);
  }
  if (h->hourglass) write_heading(h->file, LEDGER[HOURGLASS_TERM].name, "", "");
  if (h->removals) {
    fprintf(h->file, ",%s,removed_mass", LEDGER[REMOVED_TERM].name);
    write_headings(h->file, "removed_momentum", "");
  }
  write_later_headings(h);
  fputs(",format_version\n", h->file);
  return flush(h, error);
}

static aug_status read_heading_row(History *h, aug_error *error) {
  HistoryTable table;
  aug_status status = open_history_table(&table, h->path, error);
  h->reactions = find_column(&table, "reaction_x[", 0) >= 0;
  h->residuals = find_column(&table, "eroded_mass[", 0) >= 0;
  close_history_table(&table);
  return status;
}

aug_status open_history(History *h, const char *path, const Scene *scene, const HistoryMark *mark,
                        aug_error *error) {
  *h = (History){.path = path, .scene = scene};
  for (int32_t i = 0; i < scene->body_count; i++) {
    h->hourglass |= scene->body[i].material.hex;
    h->removals |= scene->body[i].material.removes_debris;
  }
  FOR_ITEMS (c, scene->conditions) h->damping |= is_damper(c);
  TRY(new_mark(scene, &h->pool, &h->now, error));
  h->file = fopen(path, mark ? "r+e" : "we");
  if (!mark) return h->file ? write_heading_row(h, error) : CANNOT_WRITE(path, errno);
  REQUIRE(h->file && fseeko(h->file, 0, SEEK_END) == 0, IN_FILE(path), "cannot continue it: %s",
          strerror(errno));
  REQUIRE(fseeko(h->file, mark->bytes - 1, SEEK_SET) == 0 && fgetc(h->file) == '\n', IN_FILE(path),
          "it has been changed or cut short since the checkpoint");
  copy_mark(scene, &h->now, mark);
  return read_heading_row(h, error);
}

aug_status rewind_history(History *h, aug_error *error) {
  bool rewound =
      ftruncate(fileno(h->file), h->now.bytes) == 0 && fseeko(h->file, h->now.bytes, SEEK_SET) == 0;
  return rewound ? AUG_OK : CANNOT_WRITE(h->path, errno);
}

aug_status sync_history(History *h, aug_error *error) {
  return fsync(fileno(h->file)) == 0 || errno == EINVAL ? AUG_OK : CANNOT_WRITE(h->path, errno);
}

static void write_number(FILE *file, double value) { fprintf(file, ",%.17g", value); }

static void write_vector(FILE *file, Vec3 v) {
  for (int axis = 0; axis < 3; axis++) write_number(file, component(v, axis));
}

static void write_motion(FILE *file, const Sums *sums) {
  write_vector(file, mean_position(sums));
  write_vector(file, mean_velocity(sums));
}

// The mean since the row before, so that no impulse falls between rows.
static void write_rate(FILE *file, Vec3 impulse, double interval, Vec3 *last_impulse) {
  write_vector(file, scale(interval > 0 ? 1 / interval : 0, sub(impulse, *last_impulse)));
  *last_impulse = impulse;
}

static void write_force(FILE *file, const Sums *sums, double interval, Vec3 *last_impulse) {
  write_rate(file, vector_sum(sums, SUM_IMPULSE), interval, last_impulse);
}

static void write_later_columns(History *h, const Sums *sums, double interval) {
  const Scene *scene = h->scene;
  const Sums *own = &sums[first_later_force(scene) + scene->probe_count];
  Vec3 *last = &h->now.last_impulse[first_later_force(scene)];
  if (h->damping) write_number(h->file, h->now.ledger.total.of[SUM_DAMPING_WORK]);
  for (int32_t i = 0; i < scene->wall_count; i++)
    if (wall_moves(&scene->wall[i])) write_motion(h->file, &sums[scene->body_count + i]);
  for (int32_t i = 0; i < scene->body_count; i++) {
    if (!is_rigid(&scene->body[i].material)) continue;
    write_vector(h->file, vector_sum(own, SUM_ROTATION));
    write_vector(h->file, vector_sum(own, SUM_SPIN));
    write_force(h->file, own, interval, last++);
    write_rate(h->file, vector_sum(own++, SUM_ANGULAR_IMPULSE), interval, last++);
  }
  for (size_t i = 0; i < scene->ties.count; i++, own++) {
    write_force(h->file, own, interval, last++);
    write_number(h->file, own->of[SUM_BROKEN_AREA]);
  }
}

static void write_row(History *h, RowStamp stamp, const Sums *sums) {
  int32_t bodies = h->scene->body_count, forces = contact_forces(h->scene);
  const double interval = stamp.time - h->now.last_time;
  const Sums *total = &h->now.ledger.total;
  enter_row(&h->now.ledger, h->scene, stamp.step, sums);
  fprintf(h->file, "%.17g,%" PRId64, stamp.time, stamp.step);
  write_number(h->file, stamp.step_size);
  for (int i = 0; i < FIRST_TERMS; i++) write_number(h->file, total->of[LEDGER[i].sum]);
  write_number(h->file, h->now.ledger.held);
  write_number(h->file, h->now.ledger.balance);
  write_number(h->file, total->of[SUM_ADDED_MASS]);
  write_number(h->file, total->of[SUM_ERODED_COUNT]);
  write_vector(h->file, vector_sum(total, SUM_MOMENTUM));
  write_vector(h->file, vector_sum(total, SUM_ANGULAR));
  write_vector(h->file, vector_sum(total, SUM_SPIN));
  for (int32_t i = 0; i < forces + h->scene->probe_count; i++) {
    if (i < bodies || i >= forces) write_motion(h->file, &sums[i]);
    if (i < forces) write_force(h->file, &sums[i], interval, &h->now.last_impulse[i]);
  }
  for (int32_t i = forces; h->reactions && i < first_later_force(h->scene); i++)
    write_force(h->file, &sums[i + h->scene->probe_count], interval, &h->now.last_impulse[i]);
  for (int32_t i = 0; h->residuals && i < bodies; i++) {
    write_number(h->file, sums[i].of[SUM_ERODED_MASS]);
    write_vector(h->file, residual_velocity(&sums[i]));
  }
  if (h->hourglass) write_number(h->file, total->of[SUM_HOURGLASS]);
  if (h->removals) {
    write_number(h->file, total->of[SUM_REMOVED_ENERGY]);
    write_number(h->file, total->of[SUM_REMOVED_MASS]);
    write_vector(h->file, vector_sum(total, SUM_REMOVED_MOMENTUM));
  }
  write_later_columns(h, sums, interval);
  fprintf(h->file, ",%d\n", FORMAT_VERSION);
  h->now.last_time = stamp.time;
}

aug_status write_history(History *h, const Rows *rows, aug_error *error) {
  locale_t before = uselocale(plain_locale());
  for (int32_t i = 0; i < rows->count; i++)
    write_row(h, rows->stamp[i], &rows->sums[(int64_t)i * rows->width]);
  uselocale(before);
  return flush(h, error);
}

void close_history(History *h) {
  if (h->file) fclose(h->file);
  pool_free(&h->pool);
}

// Reads the history into the report's curves and figures.
#include "curves.h"

#include "output/format.h"
#include "table.h"

enum { MOST_POINTS = 2048, MOST_BODIES = 12 };

// A plotted column, or the length of a vector in three. When there are too many rows, each point
// stands for several, and keeps the value that is furthest from zero so that no peak is lost.
typedef struct {
  int column;
  bool vector;
  double point[MOST_POINTS];
} Plotted;

typedef struct {
  HistoryTable table;
  LIST(Plotted) plotted;
  int points;
  int64_t rows, stride; // rows to a point
  int balance, kinetic, added_mass, momentum, version;
  LIST(int) body_forces, wall_forces;
  Vec3 first_momentum, net_impulse;
  double last_time;
} Reader;

static Vec3 vector_at(const HistoryTable *t, int column) {
  return vec3(t->row[column], t->row[column + 1], t->row[column + 2]);
}
static double extreme(double a, double b) { return fabs(b) > fabs(a) ? b : a; }

// At most `limit` of the columns whose names begin so. Returns through `count` how many there are.
static aug_status plot(Reader *r, const char *beginning, bool vector, int limit, int *count,
                       aug_error *error) {
  HistoryTable *t = &r->table;
  *count = 0;
  for (int c = find_column(t, beginning, 0); c >= 0; c = find_column(t, beginning, c + 1))
    if ((*count)++ < limit && (size_t)c + 2 < t->name.count)
      PUSH(&t->pool, r->plotted, (Plotted){c, vector});
  return AUG_OK;
}

static aug_status choose_columns(Reader *r, json_t *notes, aug_error *error) {
  HistoryTable *t = &r->table;
  r->balance = find_column(t, "energy_balance", 0);
  r->kinetic = find_column(t, "kinetic_energy", 0);
  r->added_mass = find_column(t, "added_mass", 0);
  r->momentum = find_column(t, "momentum_x", 0);
  r->version = find_column(t, "format_version", 0);
  REQUIRE(find_column(t, "time", 0) == 0 &&
              imin(imin(r->balance, r->kinetic), imin(r->added_mass, r->momentum)) > 0 &&
              r->version == (int)t->name.count - 1 && r->version > r->momentum + 2,
          ((Place){t->path, 1}), "these are not the columns of a history");
  for (int c = 0; c <= r->balance; c++) PUSH(&t->pool, r->plotted, (Plotted){c});
  int bodies, walls;
  TRY(plot(r, "velocity_x[", true, MOST_BODIES, &bodies, error));
  TRY(plot(r, "contact_force_x[", true, MOST_BODIES, &bodies, error));
  TRY(plot(r, "wall_force_x[", true, MOST_BODIES, &walls, error));
  if (imax(bodies, walls) > MOST_BODIES)
    json_array_append_new(
        notes,
        json_sprintf("The plots are thinned to the first %d bodies and walls.", MOST_BODIES));
  for (int c = 0; c + 2 < r->version; c++) {
    if (column_begins(t, c, "contact_force_x[")) PUSH(&t->pool, r->body_forces, c);
    if (column_begins(t, c, "wall_force_x[")) PUSH(&t->pool, r->wall_forces, c);
  }
  return AUG_OK;
}

static void add_point(Reader *r) {
  bool fresh = r->rows % r->stride == 0;
  if (fresh && r->points == MOST_POINTS) {
    for (Plotted *p = r->plotted.at; p < r->plotted.at + r->plotted.count; p++)
      for (int i = 0; i < MOST_POINTS / 2; i++)
        p->point[i] = extreme(p->point[2 * i], p->point[2 * i + 1]);
    r->points /= 2, r->stride *= 2;
  }
  r->points += fresh;
  for (Plotted *p = r->plotted.at; p < r->plotted.at + r->plotted.count; p++) {
    double value = p->vector ? norm(vector_at(&r->table, p->column)) : r->table.row[p->column];
    p->point[r->points - 1] = fresh ? value : extreme(p->point[r->points - 1], value);
  }
}

// What bodies give each other cancels, so the net impulse is what is left after the walls'.
static void add_figures(Reader *r, Figures *f) {
  const HistoryTable *t = &r->table;
  double interval = t->row[0] - r->last_time;
  r->last_time = t->row[0];
  if (r->rows == 0) r->first_momentum = vector_at(t, r->momentum);
  for (size_t i = 0; i < r->body_forces.count; i++)
    r->net_impulse = add_scaled(r->net_impulse, interval, vector_at(t, r->body_forces.at[i]));
  for (size_t i = 0; i < r->wall_forces.count; i++)
    r->net_impulse = add_scaled(r->net_impulse, -interval, vector_at(t, r->wall_forces.at[i]));
  f->balance = isfinite(t->row[r->balance]) ? extreme(f->balance, t->row[r->balance]) : INFINITY;
  f->most_kinetic = rmax(t->row[r->kinetic], f->most_kinetic);
  f->momentum_change =
      rmax(norm(sub(vector_at(t, r->momentum), r->first_momentum)), f->momentum_change);
  f->net_impulse = rmax(norm(r->net_impulse), f->net_impulse);
  f->added_mass = t->row[r->added_mass];
  f->has_rows = true;
}

static json_t *describe_curves(const Reader *r) {
  json_t *list = json_array();
  for (const Plotted *p = r->plotted.at; p < r->plotted.at + r->plotted.count; p++) {
    json_t *values = json_array();
    for (int i = 0; i < r->points; i++) json_array_append_new(values, json_number(p->point[i]));
    json_array_append_new(list, json_pack("{so so}", "name", json_text(r->table.name.at[p->column]),
                                          "values", values));
  }
  return list;
}

static aug_status read_rows(Reader *r, json_t *data, Figures *figures, aug_error *error) {
  json_t *notes = json_object_get(data, "notes");
  TRY(choose_columns(r, notes, error));
  for (; next_row(&r->table); r->rows++) {
    int version = (int)clamp(r->table.row[r->version], 0, INT32_MAX);
    REQUIRE(version <= FORMAT_VERSION, IN_FILE(r->table.path), NEWER_FORMAT, version,
            FORMAT_VERSION);
    add_point(r);
    add_figures(r, figures);
  }
  if (r->stride > 1)
    json_array_append_new(
        notes, json_sprintf(
                   "The plots are thinned: each point is the extreme of %lld rows of the history.",
                   (long long)r->stride));
  put(data, "curves", describe_curves(r));
  return AUG_OK;
}

aug_status read_curves(const char *path, json_t *data, Figures *figures, aug_error *error) {
  Reader reader = {.stride = 1};
  aug_status status = open_history_table(&reader.table, path, error);
  if (status == AUG_OK) status = read_rows(&reader, data, figures, error);
  close_history_table(&reader.table);
  return status;
}

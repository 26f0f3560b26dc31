// Reads the history into the report's curves and figures.
#include "curves.h"

#include "output/format.h"
#include "output/history_table.h"

#include <float.h>

enum { MOST_POINTS = 2048, MOST_BODIES = 12 };

// A plotted column, or the length of a vector in three. When there are too many rows, each point
// stands for several, and keeps the value that is furthest from zero so that no peak is lost.
typedef struct {
  int column;
  bool vector;
  double point[MOST_POINTS];
} Plotted;

typedef struct {
  double balance, energy; // the latter is the most that had been in play by then
} Imbalance;

typedef struct {
  HistoryTable table;
  const json_t *scene;
  Imbalance worst[DBL_MAX_EXP - DBL_MIN_EXP + 1]; // for each power of two of that energy
  LIST(Plotted) plotted;
  int points;
  int64_t rows, stride; // rows to a point
  int balance, kinetic, total, external, normal, friction, added_mass, eroded, momentum, version;
  int hourglass, removed_momentum; // either may be -1
  LIST(int) body_forces, wall_forces, eroded_masses;
  bool *is_rigid;     // [body_forces]
  int rigid_touching; // bodies and walls, in the row before
  Vec3 first_momentum, net_impulse;
} Reader;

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
  r->total = find_column(t, "total_energy", 0);
  r->external = find_column(t, "external_work", 0);
  r->normal = find_column(t, "contact_normal_work", 0);
  r->friction = find_column(t, "contact_friction_work", 0);
  r->eroded = find_column(t, "eroded_elements", 0);
  r->added_mass = find_column(t, "added_mass", 0);
  r->momentum = find_column(t, "momentum_x", 0);
  r->hourglass = find_column(t, "hourglass_energy", 0);
  r->removed_momentum = find_column(t, "removed_momentum_x", 0);
  r->version = find_column(t, "format_version", 0);
  REQUIRE(find_column(t, "time", 0) == 0 &&
              imin(imin(r->balance, r->kinetic), imin(r->added_mass, r->momentum)) > 0 &&
              imin(imin(r->total, r->external), imin(imin(r->normal, r->friction), r->eroded)) >
                  0 &&
              r->version == (int)t->name.count - 1 &&
              r->version > imax(r->momentum, r->removed_momentum) + 2,
          ((Place){t->path, 1}), "these are not the columns of a history");
  for (int c = 0; c < r->version; c++)
    if (c <= r->balance || c == r->hourglass || column_begins(t, c, "removed_energy") ||
        column_begins(t, c, "damping_work"))
      PUSH(&t->pool, r->plotted, (Plotted){c});
  int bodies, walls, supports;
  TRY(plot(r, "velocity_x[", true, MOST_BODIES, &bodies, error));
  TRY(plot(r, "contact_force_x[", true, MOST_BODIES, &bodies, error));
  TRY(plot(r, "wall_force_x[", true, MOST_BODIES, &walls, error));
  TRY(plot(r, "reaction_x[", true, MOST_BODIES, &supports, error));
  if (imax(imax(bodies, walls), supports) > MOST_BODIES)
    json_array_append_new(
        notes, json_sprintf("The plots are thinned to the first %d bodies, walls and constraints.",
                            MOST_BODIES));
  for (int c = 0; c + 2 < r->version; c++) {
    if (column_begins(t, c, "contact_force_x[")) PUSH(&t->pool, r->body_forces, c);
    if (column_begins(t, c, "wall_force_x[")) PUSH(&t->pool, r->wall_forces, c);
    if (column_begins(t, c, "eroded_mass[")) PUSH(&t->pool, r->eroded_masses, c);
  }
  NEW(&t->pool, r->is_rigid, r->body_forces.count + 1);
  for (size_t i = 0; i < r->body_forces.count; i++) {
    const json_t *body = json_array_get(json_object_get(r->scene, "bodies"), i),
                 *material = json_object_get(json_object_get(r->scene, "materials"),
                                             text_at(body, "material", ""));
    r->is_rigid[i] = strcmp(text_at(material, "model", ""), "rigid") == 0;
  }
  return AUG_OK;
}

static void add_point(Reader *r) {
  bool fresh = r->rows % r->stride == 0;
  if (fresh && r->points == MOST_POINTS) {
    FOR_ITEMS (p, r->plotted)
      for (int i = 0; i < MOST_POINTS / 2; i++)
        p->point[i] = extreme(p->point[2 * i], p->point[2 * i + 1]);
    r->points /= 2, r->stride *= 2;
  }
  r->points += fresh;
  FOR_ITEMS (p, r->plotted) {
    double value = p->vector ? norm(vector_at(&r->table, p->column)) : r->table.row[p->column];
    p->point[r->points - 1] = fresh ? value : extreme(p->point[r->points - 1], value);
  }
}

// While only rigid bodies and walls touch, they must be touching each other, and each row can hold
// a new impact. Otherwise they may be pressing on a soft body, and only a new touch counts as one.
static void count_rigid_impacts(Reader *r, Figures *f) {
  const HistoryTable *t = &r->table;
  int bodies = 0, walls = 0, soft = 0;
  for (size_t i = 0; i < r->body_forces.count; i++)
    *(r->is_rigid[i] ? &bodies : &soft) += norm2(vector_at(t, r->body_forces.at[i])) > 0;
  FOR_ITEMS (column, r->wall_forces) walls += norm2(vector_at(t, *column)) > 0;
  const int touching = bodies + walls;
  if (bodies > 0 && touching > 1) {
    f->rigid_work += t->row[r->normal] - f->normal_work;
    f->rigid_impacts += soft ? imax(touching - r->rigid_touching, 0) : touching - 1;
  }
  r->rigid_touching = touching;
}

// What bodies give each other cancels, so the net impulse is what is left after the walls'.
static void add_figures(Reader *r, Figures *f) {
  const HistoryTable *t = &r->table;
  double interval = t->row[0] - f->time;
  f->time = t->row[0];
  const Vec3 momentum = add(vector_at(t, r->momentum),
                            r->removed_momentum < 0 ? zero3() : vector_at(t, r->removed_momentum));
  if (r->rows == 0) r->first_momentum = momentum;
  for (size_t i = 0; i < r->body_forces.count; i++) {
    const Vec3 impulse = scale(interval, vector_at(t, r->body_forces.at[i]));
    r->net_impulse = add(r->net_impulse, impulse);
    f->contact_impulse = rmax(norm(impulse), f->contact_impulse);
  }
  f->eroded_mass = r->eroded_masses.count || t->row[r->eroded] == 0 ? 0 : NAN;
  for (size_t i = 0; i < r->eroded_masses.count; i++)
    f->eroded_mass += t->row[r->eroded_masses.at[i]];
  f->most_energy = rmax(rmax(t->row[r->total], fabs(t->row[r->external])), f->most_energy);
  int exponent;
  frexp(clamp(f->most_energy, DBL_MIN, DBL_MAX), &exponent);
  Imbalance *worst = &r->worst[exponent - DBL_MIN_EXP];
  const double balance = isfinite(t->row[r->balance]) ? t->row[r->balance] : INFINITY;
  if (fabs(balance) >= fabs(worst->balance)) *worst = (Imbalance){balance, f->most_energy};
  f->normal_work = t->row[r->normal], f->friction_work = t->row[r->friction];
  f->step = (int64_t)clamp(t->row[1], 0, 0x1p62);
  for (size_t i = 0; i < r->wall_forces.count; i++)
    r->net_impulse = add_scaled(r->net_impulse, -interval, vector_at(t, r->wall_forces.at[i]));
  f->most_kinetic = rmax(t->row[r->kinetic], f->most_kinetic);
  f->momentum_change = rmax(norm(sub(momentum, r->first_momentum)), f->momentum_change);
  f->net_impulse = rmax(norm(r->net_impulse), f->net_impulse);
  f->added_mass = t->row[r->added_mass];
  if ((f->has_hourglass = r->hourglass > 0))
    f->hourglass = rmax(t->row[r->hourglass], f->hourglass);
  f->has_rows = true;
}

// A run from rest errs by much of the little energy that it has in its first steps. So a row counts
// in full only once a tenth of the run's energy is in play.
static double worst_balance(const Reader *r, double most_energy) {
  double worst = 0;
  for (const Imbalance *row = r->worst; row < r->worst + COUNT_OF(r->worst); row++)
    worst = extreme(worst, row->balance * (10 * row->energy < most_energy && isfinite(row->balance)
                                               ? 10 * row->energy / most_energy
                                               : 1));
  return worst;
}

static json_t *describe_curves(const Reader *r) {
  json_t *list = json_array();
  FOR_ITEMS (p, r->plotted) {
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
    count_rigid_impacts(r, figures);
    add_figures(r, figures);
  }
  figures->balance = worst_balance(r, figures->most_energy);
  if (r->stride > 1)
    json_array_append_new(
        notes, json_sprintf(
                   "The plots are thinned: each point is the extreme of %lld rows of the history.",
                   (long long)r->stride));
  put(data, "curves", describe_curves(r));
  return AUG_OK;
}

aug_status read_curves(const char *path, const json_t *scene, json_t *data, Figures *figures,
                       aug_error *error) {
  Reader reader = {.scene = scene, .stride = 1};
  aug_status status = open_history_table(&reader.table, path, error);
  if (status == AUG_OK) status = read_rows(&reader, data, figures, error);
  close_history_table(&reader.table);
  return status;
}

// The table of the history's quantities, and how each is computed.
#include "columns.h"

#include "format.h"
#include "step/history.h"

typedef enum {
  TIME,
  STEP,
  STEP_SIZE,
  TOTAL_ENERGY,
  BALANCE,
  VERSION,
  SUM,
  VECTOR_SUM, // this and those after it have a column for each axis
  MEAN_POSITION,
  MEAN_VELOCITY,
  RESIDUAL_VELOCITY,
  MEAN_FORCE,
  MEAN_TORQUE,
} Formula;

typedef enum { MODEL, BODY, WALL, MOVING_WALL, PROBE, CONSTRAINT, RIGID_BODY, TIE } Owner;
typedef enum { ANY, EROSION, HEXES, REMOVAL, DAMPING, FEATURES } Feature;

// Rows that follow each other with the same owner are written together, for one owner at a time.
static const struct {
  const char *name;
  Owner owner;
  Formula formula;
  int sum;
  Feature with; // a new history has the quantity only if the scene has this
  Range terms;  // in place of a name and a sum: these of the LEDGER's
} QUANTITIES[] = {
    {"time", MODEL, TIME},
    {"step", MODEL, STEP},
    {"step_size", MODEL, STEP_SIZE},
    {NULL, MODEL, SUM, .terms = {0, FIRST_TERMS}},
    {"total_energy", MODEL, TOTAL_ENERGY},
    {"energy_balance", MODEL, BALANCE},
    {"added_mass", MODEL, SUM, SUM_ADDED_MASS},
    {"eroded_elements", MODEL, SUM, SUM_ERODED_COUNT},
    {"momentum", MODEL, VECTOR_SUM, SUM_MOMENTUM},
    {"angular_momentum", MODEL, VECTOR_SUM, SUM_ANGULAR},
    {"affine_spin", MODEL, VECTOR_SUM, SUM_SPIN},
    {"center", BODY, MEAN_POSITION},
    {"velocity", BODY, MEAN_VELOCITY},
    {"contact_force", BODY, MEAN_FORCE, SUM_IMPULSE},
    {"wall_force", WALL, MEAN_FORCE, SUM_IMPULSE},
    {"probe_position", PROBE, MEAN_POSITION},
    {"probe_velocity", PROBE, MEAN_VELOCITY},
    {"reaction", CONSTRAINT, MEAN_FORCE, SUM_IMPULSE},
    {"eroded_mass", BODY, SUM, SUM_ERODED_MASS, EROSION},
    {"residual_velocity", BODY, RESIDUAL_VELOCITY, .with = EROSION},
    {NULL, MODEL, SUM, .with = HEXES, .terms = {HOURGLASS_TERM, HOURGLASS_TERM + 1}},
    {NULL, MODEL, SUM, .with = REMOVAL, .terms = {REMOVED_TERM, REMOVED_TERM + 1}},
    {"removed_mass", MODEL, SUM, SUM_REMOVED_MASS, REMOVAL},
    {"removed_momentum", MODEL, VECTOR_SUM, SUM_REMOVED_MOMENTUM, REMOVAL},
    {NULL, MODEL, SUM, .with = DAMPING, .terms = {DAMPING_TERM, DAMPING_TERM + 1}},
    {"wall_position", MOVING_WALL, MEAN_POSITION},
    {"wall_velocity", MOVING_WALL, MEAN_VELOCITY},
    {"rotation", RIGID_BODY, VECTOR_SUM, SUM_ROTATION},
    {"spin", RIGID_BODY, VECTOR_SUM, SUM_SPIN},
    {"force", RIGID_BODY, MEAN_FORCE, SUM_IMPULSE},
    {"torque", RIGID_BODY, MEAN_TORQUE, SUM_ANGULAR_IMPULSE},
    {"tie_force", TIE, MEAN_FORCE, SUM_IMPULSE},
    {"broken_area", TIE, SUM, SUM_BROKEN_AREA},
    {"format_version", MODEL, VERSION},
};

// A force is the mean since the row before, so that no impulse falls between rows.
static double take_rate(const HistoryColumn *c, const Sums *sums, const HistoryRow *row) {
  Vec3 *last = &row->last_impulse[c->impulse + (c->formula == MEAN_TORQUE)];
  double *before = (double *[]){&last->x, &last->y, &last->z}[c->axis];
  const double impulse = sums->of[c->sum + c->axis], gained = impulse - *before;
  *before = impulse;
  return (row->interval > 0 ? 1 / row->interval : 0) * gained;
}

double take_value(const HistoryColumn *c, const HistoryRow *row) {
  const Sums *sums = c->of < 0 ? &row->ledger->total : &row->sums[c->of];
  switch ((Formula)c->formula) {
  case TIME: return row->stamp.time;
  case STEP: return (double)row->stamp.step;
  case STEP_SIZE: return row->stamp.step_size;
  case TOTAL_ENERGY: return row->ledger->held;
  case BALANCE: return row->ledger->balance;
  case VERSION: return FORMAT_VERSION;
  case SUM:
  case VECTOR_SUM: return sums->of[c->sum + c->axis];
  case MEAN_POSITION: return component(mean_position(sums), c->axis);
  case MEAN_VELOCITY: return component(mean_velocity(sums), c->axis);
  case RESIDUAL_VELOCITY: return component(residual_velocity(sums), c->axis);
  case MEAN_FORCE:
  case MEAN_TORQUE: break;
  }
  return take_rate(c, sums, row);
}

int32_t force_count(const Scene *scene) {
  int32_t count = first_rigid_force(scene) + (int32_t)scene->ties.count;
  for (int32_t i = 0; i < scene->body_count; i++) count += 2 * is_rigid(&scene->body[i].material);
  return count;
}

typedef struct {
  Owner kind;
  const char *name;
  int32_t of, impulse; // as in a HistoryColumn
} Item;

typedef LIST(Item) Items;

// In the order of a row's sums.
static aug_status list_items(const Scene *scene, Pool *pool, Items *items, aug_error *error) {
  int32_t of = 0, force = 0;
  PUSH(pool, *items, (Item){MODEL, "", -1});
  for (int32_t i = 0; i < scene->body_count; i++)
    PUSH(pool, *items, (Item){BODY, scene->body[i].name, of++, force++});
  for (const NamedWall *wall = scene->wall; wall < scene->wall + scene->wall_count; wall++) {
    if (wall_moves(wall)) PUSH(pool, *items, (Item){MOVING_WALL, wall->name, of});
    PUSH(pool, *items, (Item){WALL, wall->name, of++, force++});
  }
  for (int32_t i = 0; i < scene->probe_count; i++)
    PUSH(pool, *items, (Item){PROBE, scene->probe[i].name, of++});
  FOR_ITEMS (name, scene->supports) PUSH(pool, *items, (Item){CONSTRAINT, *name, of++, force++});
  for (const Body *body = scene->body; body < scene->body + scene->body_count; body++) {
    if (!is_rigid(&body->material)) continue;
    PUSH(pool, *items, (Item){RIGID_BODY, body->name, of++, force});
    force += 2;
  }
  FOR_ITEMS (tie, scene->ties) PUSH(pool, *items, (Item){TIE, tie->name, of++, force++});
  return AUG_OK;
}

static void find_features(const Scene *scene, bool *has) {
  for (const Body *body = scene->body; body < scene->body + scene->body_count; body++) {
    has[EROSION] |= body->material.erodes;
    has[REMOVAL] |= body->material.removes_debris;
  }
  FOR_ITEMS (c, scene->conditions) has[DAMPING] |= is_damper(c);
}

// The owner's name comes last, so that a spreadsheet never takes it for a formula.
static aug_status add_columns(int32_t row, const Item *item, const bool *has, Pool *pool,
                              HistoryColumns *columns, aug_error *error) {
  HistoryColumn c = {
      NULL,           has[QUANTITIES[row].with], (int)QUANTITIES[row].formula, QUANTITIES[row].sum,
      .of = item->of, .impulse = item->impulse};
  FOR_EACH (term, QUANTITIES[row].terms) {
    c.name = LEDGER[term].name, c.sum = LEDGER[term].sum;
    PUSH(pool, *columns, c);
  }
  const bool vector = c.formula >= VECTOR_SUM, named = item->kind != MODEL;
  for (; QUANTITIES[row].name && c.axis < (vector ? 3 : 1); c.axis++) {
    c.name = pool_printf(pool, "%s%s%s%s%s", QUANTITIES[row].name,
                         vector ? (const char *[]){"_x", "_y", "_z"}[c.axis] : "", named ? "[" : "",
                         item->name, named ? "]" : "");
    REQUIRE(c.name, NOWHERE, OUT_OF_MEMORY);
    PUSH(pool, *columns, c);
  }
  return AUG_OK;
}

aug_status list_columns(const Scene *scene, bool has_hexes, Pool *pool, HistoryColumns *columns,
                        aug_error *error) {
  SCOPED Pool scratch = {0};
  const int32_t count = COUNT_OF(QUANTITIES);
  Items items = {0};
  bool has[FEATURES] = {[ANY] = true, [HEXES] = has_hexes};
  find_features(scene, has);
  TRY(list_items(scene, &scratch, &items, error));
  for (Range rows = {0, 0}; rows.end < count; rows.first = rows.end) {
    const Owner owner = QUANTITIES[rows.first].owner;
    while (rows.end < count && QUANTITIES[rows.end].owner == owner) rows.end++;
    FOR_ITEMS (item, items)
      if (item->kind == owner)
        FOR_EACH (row, rows) TRY(add_columns(row, item, has, pool, columns, error));
  }
  return AUG_OK;
}

// The columns of history.csv: their names, and their values in a row.
#pragma once

#include "ledger.h"

typedef struct {
  const char *name; // as in "velocity_x[ball]"
  bool usual;       // a new history of this scene has it
  int formula;
  int sum, axis;
  int32_t of;      // its place in a row's sums, or -1 for the whole model
  int32_t impulse; // of a force: its place among the last impulses
} HistoryColumn;

typedef LIST(HistoryColumn) HistoryColumns;

// All that the scene can have, in the order of a new history.
aug_status list_columns(const Scene *scene, bool has_hexes, Pool *pool, HistoryColumns *columns,
                        aug_error *error);

// The forces come in this order: contact's on each body and wall, each constraint's, and then a
// force and a torque for each rigid body and a force for each tie.
static inline int32_t contact_forces(const Scene *scene) {
  return scene->body_count + scene->wall_count;
}
static inline int32_t first_rigid_force(const Scene *scene) {
  return contact_forces(scene) + (int32_t)scene->supports.count;
}
int32_t force_count(const Scene *scene);

typedef struct {
  RowStamp stamp;
  const Sums *sums;
  const Ledger *ledger; // with this row entered
  double interval;      // since the row before
  Vec3 *last_impulse;   // [forces] at that row
} HistoryRow;

// A force's column also brings its last impulse up to this row.
double take_value(const HistoryColumn *column, const HistoryRow *row);

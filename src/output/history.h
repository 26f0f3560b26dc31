// history.csv, and the energy ledger behind it.
#pragma once

#include "scene/scene.h"
#include "solver/results.h"

#include <stdio.h>

// The whole model's energy at one row.
typedef struct {
  double initial, kinetic, strain, external_work, normal_work, friction_work;
  double scale;   // the most energy that has been in play so far
  double balance; // what the other terms leave unexplained, over `scale`
} Energy;

typedef struct {
  Pool pool;
  FILE *file;
  const char *path;
  const Scene *scene;
  int64_t rows;
  double last_time;
  Vec3 *last_impulse; // [bodies]
  Energy energy;      // at the latest row
} History;

aug_status open_history(History *h, const char *path, const Scene *scene, aug_error *error);
aug_status write_history(History *h, const Rows *rows, aug_error *error);
void close_history(History *h);

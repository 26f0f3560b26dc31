// history.csv: the ledger and the bodies' motion, a row at a time.
#pragma once

#include "ledger.h"

#include <stdio.h>

typedef struct {
  Pool pool;
  FILE *file;
  const char *path;
  const Scene *scene;
  double last_time;
  Vec3 *last_impulse; // [bodies + walls]
  Ledger ledger;
} History;

aug_status open_history(History *h, const char *path, const Scene *scene, aug_error *error);
aug_status write_history(History *h, const Rows *rows, aug_error *error);
void close_history(History *h);

// history.csv, and the energy ledger behind it.
#pragma once

#include "scene/scene.h"
#include "solver/results.h"

#include <stdio.h>

// The terms of the ledger, by their names in the history and the summary.
typedef struct {
  const char *name;
  int sum;
  bool supplied; // work done on the model, and not energy that it holds or has spent
} LedgerTerm;

enum { LEDGER_TERMS = 8 };
extern const LedgerTerm LEDGER[LEDGER_TERMS];

typedef struct {
  double initial;
  double scale;   // the most energy that has been in play so far
  double balance; // what the terms leave unexplained, over `scale`
} Energy;

typedef struct {
  Pool pool;
  FILE *file;
  const char *path;
  const Scene *scene;
  int64_t rows;
  double last_time;
  Vec3 *last_impulse; // [bodies + walls]
  Sums total;         // of all bodies, at the latest row
  Energy energy;      // likewise
} History;

aug_status open_history(History *h, const char *path, const Scene *scene, aug_error *error);
aug_status write_history(History *h, const Rows *rows, aug_error *error);
void close_history(History *h);

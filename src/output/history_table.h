// Reads history.csv a row at a time.
#pragma once

#include "math/vec3.h"
#include "support/json.h"
#include "support/pool.h"

#include <stdio.h>

typedef struct {
  Pool pool;
  FILE *file;
  const char *path;
  LIST(const char *) name;
  double *row; // [names]
  char *line;
  size_t capacity;
} HistoryTable;

// Close it whether or not this succeeds.
aug_status open_history_table(HistoryTable *t, const char *path, aug_error *error);

// False at the end, or at a row that is not whole.
bool next_row(HistoryTable *t);
void close_history_table(HistoryTable *t);

bool column_begins(const HistoryTable *t, int column, const char *beginning);

// The first column at or after `from` whose name begins so, or -1.
int find_column(const HistoryTable *t, const char *beginning, int from);

static inline Vec3 vector_at(const HistoryTable *t, int column) {
  return vec3(t->row[column], t->row[column + 1], t->row[column + 2]);
}

// history.csv: the ledger and the bodies' motion, a row at a time.
#pragma once

#include "columns.h"

#include <stdio.h>

// How far a history has come.
typedef struct {
  int64_t bytes, checksum; // of those bytes; or UNKNOWN_CHECKSUM
  double last_time;
  Ledger ledger;
  Vec3 *last_impulse; // [forces]
} HistoryMark;

typedef struct {
  Pool pool;
  FILE *file;
  const char *path;
  const Scene *scene;
  HistoryMark now;
  HistoryColumns columns; // those that the file has
} History;

// A new file. Or with a `mark`, an earlier one, which must be whole up to that, and is left as it
// is until it is rewound.
aug_status open_history(History *h, const char *path, const Scene *scene, bool has_hexes,
                        const HistoryMark *mark, aug_error *error);
aug_status rewind_history(History *h, aug_error *error);

// After a failure the file ends with a whole row.
aug_status write_history(History *h, const Rows *rows, aug_error *error);
aug_status sync_history(History *h, aug_error *error);
void close_history(History *h);

aug_status new_mark(const Scene *scene, Pool *pool, HistoryMark *mark, aug_error *error);
void copy_mark(const Scene *scene, HistoryMark *to, const HistoryMark *from);

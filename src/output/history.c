// Writes history.csv, and continues it after a resume.
#include "history.h"

#include "checksum.h"
#include "format.h"
#include "history_table.h"
#include "support/replace.h"

#include <errno.h>
#include <unistd.h>

aug_status new_mark(const Scene *scene, Pool *pool, HistoryMark *mark, aug_error *error) {
  *mark = (HistoryMark){0};
  NEW(pool, mark->last_impulse, force_count(scene));
  return AUG_OK;
}

void copy_mark(const Scene *scene, HistoryMark *to, const HistoryMark *from) {
  Vec3 *own = to->last_impulse;
  *to = *from;
  to->last_impulse = memcpy(own, from->last_impulse, (size_t)force_count(scene) * sizeof *own);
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

static void write_text(History *h, const char *text, size_t size) {
  h->now.checksum = add_bytes((uint32_t)h->now.checksum, text, size);
  fwrite(text, 1, size, h->file);
}

static void end_cell(History *h, const HistoryColumn *column) {
  write_text(h, column + 1 < h->columns.at + h->columns.count ? "," : "\n", 1);
}

static aug_status write_headings(History *h, const HistoryColumns *possible, aug_error *error) {
  FOR_ITEMS (column, *possible)
    if (column->usual) PUSH(&h->pool, h->columns, *column);
  FOR_ITEMS (column, h->columns) {
    const bool quoted = strpbrk(column->name, ",\"\r\n;\t");
    write_text(h, "\"", quoted);
    for (const char *c = column->name; *c; c++)
      write_text(h, *c == '"' ? "\"\"" : c, 1 + (*c == '"'));
    write_text(h, "\"", quoted);
    end_cell(h, column);
  }
  return flush(h, error);
}

static aug_status match_headings(History *h, HistoryTable *table, const HistoryColumns *possible,
                                 aug_error *error) {
  Lookup by_name = {0};
  TRY(open_history_table(table, h->path, error));
  FOR_ITEMS (column, *possible)
    REQUIRE(lookup_add(&table->pool, &by_name, hash_name(column->name)), NOWHERE, OUT_OF_MEMORY);
  FOR_ITEMS (name, table->name) {
    const HistoryColumn *found = NULL;
    FOR_MATCHES (i, &by_name, hash_name(*name))
      if (strcmp(possible->at[i].name, *name) == 0) found = &possible->at[i];
    REQUIRE(found, IN_FILE(h->path), "this model cannot continue its column '%.200s'", *name);
    PUSH(&h->pool, h->columns, *found);
  }
  return AUG_OK;
}

static aug_status continue_history(History *h, const HistoryMark *mark,
                                   const HistoryColumns *possible, aug_error *error) {
  REQUIRE(h->file, IN_FILE(h->path), "cannot continue it: %s", strerror(errno));
  copy_mark(h->scene, &h->now, mark);
  h->now.checksum = checksum_of_bytes(h->file, &h->now.bytes);
  REQUIRE(h->now.bytes == mark->bytes &&
              (h->now.checksum == mark->checksum || mark->checksum == UNKNOWN_CHECKSUM),
          IN_FILE(h->path), CHANGED_SINCE_CHECKPOINT);
  HistoryTable table;
  const aug_status status = match_headings(h, &table, possible, error);
  close_history_table(&table);
  return status;
}

aug_status open_history(History *h, const char *path, const Scene *scene, bool has_hexes,
                        const HistoryMark *mark, aug_error *error) {
  *h = (History){.path = path, .scene = scene};
  HistoryColumns possible = {0};
  TRY(list_columns(scene, has_hexes, &h->pool, &possible, error));
  TRY(new_mark(scene, &h->pool, &h->now, error));
  h->file = fopen(path, mark ? "r+e" : "we");
  if (mark) return continue_history(h, mark, &possible, error);
  return h->file ? write_headings(h, &possible, error) : CANNOT_WRITE(path, errno);
}

aug_status rewind_history(History *h, aug_error *error) {
  bool rewound =
      ftruncate(fileno(h->file), h->now.bytes) == 0 && fseeko(h->file, h->now.bytes, SEEK_SET) == 0;
  return rewound ? AUG_OK : CANNOT_WRITE(h->path, errno);
}

aug_status sync_history(History *h, aug_error *error) {
  return fsync(fileno(h->file)) == 0 || errno == EINVAL ? AUG_OK : CANNOT_WRITE(h->path, errno);
}

static void write_row(History *h, RowStamp stamp, const Sums *sums) {
  enter_row(&h->now.ledger, h->scene, stamp.step, sums);
  const HistoryRow row = {stamp, sums, &h->now.ledger, stamp.time - h->now.last_time,
                          h->now.last_impulse};
  FOR_ITEMS (column, h->columns) {
    char text[32];
    write_text(h, text, (size_t)snprintf(text, sizeof text, "%.17g", take_value(column, &row)));
    end_cell(h, column);
  }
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

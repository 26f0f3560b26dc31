// Parses the heading and the rows of history.csv.
#include "history_table.h"

#include "support/text.h"

#include <errno.h>
#include <stdlib.h>

// Names may be quoted, and then hold commas, line ends and doubled quotes.
static aug_status read_names(HistoryTable *t, aug_error *error) {
  LIST(char) text = {0};
  bool quoted = false;
  for (int c = 0, last = 0; (quoted || c != '\n') && (c = fgetc(t->file)) != EOF; last = c) {
    if (c == '"') {
      quoted = !quoted;
      if (quoted && last == '"') PUSH(&t->pool, text, '"');
    } else if (quoted || (c != ',' && c != '\n')) {
      PUSH(&t->pool, text, (char)c);
    } else {
      const char *name = pool_text(&t->pool, text.count ? text.at : "", text.count);
      REQUIRE(name, NOWHERE, OUT_OF_MEMORY);
      PUSH(&t->pool, t->name, name);
      text.count = 0;
    }
  }
  return AUG_OK;
}

aug_status open_history_table(HistoryTable *t, const char *path, aug_error *error) {
  *t = (HistoryTable){.path = path, .file = fopen(path, "re")};
  REQUIRE(t->file, IN_FILE(path), "cannot read it: %s", strerror(errno));
  TRY(read_names(t, error));
  NEW(&t->pool, t->row, t->name.count);
  return AUG_OK;
}

bool next_row(HistoryTable *t) {
  ssize_t length = getline(&t->line, &t->capacity, t->file);
  if (length <= 0 || t->line[length - 1] != '\n') return false;
  char *at = t->line, *end;
  for (size_t i = 0; i < t->name.count; i++, at = end + 1) {
    t->row[i] = strtod_l(at, &end, plain_locale());
    if (end == at || (*end != ',' && i + 1 < t->name.count)) return false;
  }
  return true;
}

void close_history_table(HistoryTable *t) {
  if (t->file) fclose(t->file);
  free(t->line);
  pool_free(&t->pool);
}

bool column_begins(const HistoryTable *t, int column, const char *beginning) {
  return strncmp(t->name.at[column], beginning, strlen(beginning)) == 0;
}

int find_column(const HistoryTable *t, const char *beginning, int from) {
  for (int column = from; column < (int)t->name.count; column++)
    if (column_begins(t, column, beginning)) return column;
  return -1;
}

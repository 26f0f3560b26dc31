// Makes, lists and prunes the folders of set-aside runs.
#include "aside.h"

#include "authorship.h"
#include "history_table.h"
#include "origin.h"
#include "summary.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  const char *path;
  int64_t number;
  double steps;
  bool same_model;
} Aside;

typedef LIST(Aside) Asides;

static int latest_first(const void *a, const void *b) {
  const int64_t first = ((const Aside *)a)->number, second = ((const Aside *)b)->number;
  return (first < second) - (first > second);
}

static int furthest_first(const void *a, const void *b) {
  const double first = ((const Aside *)a)->steps, second = ((const Aside *)b)->steps;
  return first == second ? latest_first(a, b) : first < second ? 1 : -1;
}

static Asides list_asides(const Folder *f, const char *kind, Pool *pool) {
  Asides list = {0};
  const size_t length = strlen(kind);
  DIR *folder = opendir(f->path);
  for (const struct dirent *entry; folder && (entry = readdir(folder));) {
    const char *name = entry->d_name, *digits = name + length + 1;
    Aside aside = {0};
    if (strncmp(name, kind, length) != 0 || name[length] != '-' ||
        !parse_integer(digits, strlen(digits), &aside.number) || aside.number < 1 ||
        aside.number > INT32_MAX)
      continue;
    aside.path = pool_printf(pool, "%s/%s", f->path, name);
    if (!aside.path || !PUSHED(pool, list, aside)) break;
  }
  if (folder) closedir(folder);
  if (list.count) qsort(list.at, list.count, sizeof *list.at, latest_first);
  return list;
}

aug_status new_aside(Folder *f, const char *kind, const char **aside, aug_error *error) {
  const Asides list = list_asides(f, kind, &f->pool);
  for (int64_t number = list.count ? list.at[0].number + 1 : 1;; number++) {
    REQUIRE(*aside = pool_printf(&f->pool, "%s/%s-%" PRId64, f->path, kind, number), NOWHERE,
            OUT_OF_MEMORY);
    if (mkdir(*aside, 0777) == 0) return AUG_OK;
    REQUIRE(errno == EEXIST, IN_FILE(*aside), "cannot make this folder: %s", strerror(errno));
  }
}

// The summary of a run that was killed is from its start, so the history has to say.
static double steps_taken(const Folder *f) {
  HistoryTable table;
  double steps = 0;
  if (open_history_table(&table, f->history, &(aug_error){0}) == AUG_OK && table.name.count > 1)
    while (next_row(&table)) steps = table.row[1];
  close_history_table(&table);
  return steps;
}

static bool may_remove(Aside *aside, bool finished, const json_t *origin) {
  Folder f = {0};
  struct stat status;
  json_t *summary = NULL;
  if (lstat(aside->path, &status) == 0 && S_ISDIR(status.st_mode) &&
      name_folder(aside->path, &f, &(aug_error){0}) == AUG_OK)
    load_json(f.summary, &summary, &(aug_error){0});
  const json_t *other = json_object_get(summary, "origin");
  const bool removable =
      is_same_scene(origin, other) && has_finished(summary) == finished && is_unedited(&f, summary);
  aside->same_model = is_same_model(origin, other);
  if (removable && !finished) aside->steps = steps_taken(&f);
  json_decref(summary);
  close_folder(&f);
  return removable;
}

// The latest comes first.
static Asides list_removable(const Folder *f, bool finished, const json_t *origin, Pool *pool) {
  Asides list = list_asides(f, finished ? FINISHED_RUNS : UNFINISHED_RUNS, pool);
  size_t count = 0;
  FOR_ITEMS (aside, list)
    if (may_remove(aside, finished, origin)) list.at[count++] = *aside;
  list.count = count;
  return list;
}

// The folder stays if a user has put anything else in it.
static void remove_run(const char *path, const char *why, const Notes *notes) {
  Folder f;
  aug_error ignored;
  const bool removed = name_folder(path, &f, &ignored) == AUG_OK &&
                       claim_folder(&f, &ignored) == AUG_OK && clear_folder(&f, &ignored) == AUG_OK;
  close_folder(&f);
  if (!removed) return;
  rmdir(path);
  note(notes, "the run in %s is removed: %s", path, why);
}

void prune_unfinished(const Folder *f, const json_t *origin, const Notes *notes) {
  enum { MOST_KEPT = 3 };
  SCOPED Pool pool = {0};
  const Asides list = list_removable(f, false, origin, &pool);
  if (list.count <= MOST_KEPT) return;
  qsort(list.at + 1, list.count - 1, sizeof *list.at, furthest_first);
  for (size_t i = MOST_KEPT; i < list.count; i++)
    remove_run(list.at[i].path, "of this scene's unfinished runs, it had taken the fewest steps",
               notes);
}

void prune_finished(const Folder *f, const json_t *origin, const Notes *notes) {
  SCOPED Pool pool = {0};
  const Asides list = list_removable(f, true, origin, &pool);
  bool kept = false;
  FOR_ITEMS (aside, list) {
    if (aside->same_model)
      remove_run(aside->path, "this run has repeated it", notes);
    else if (kept)
      remove_run(aside->path, "this scene has two later finished runs", notes);
    kept |= !aside->same_model;
  }
}

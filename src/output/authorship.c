// Knows each of a run's files by how it begins, and an edited one by its checksum.
#include "authorship.h"

#include "hdf.h"
#include "support/journal.h"

#include <sys/stat.h>

// The first bytes of a file, padded with zeros.
typedef struct {
  char text[PATH_MAX];
} Start;

static Start start_of(const char *path) {
  Start start = {0};
  FILE *file = fopen(path, "re");
  if (!file || fread(start.text, 1, sizeof start.text - 1, file) == 0) strcpy(start.text, "unread");
  if (file) fclose(file);
  return start;
}

static bool begins(const char *path, const char *beginning) {
  return strncmp(start_of(path).text, beginning, strlen(beginning)) == 0;
}

static bool is_history(const char *path) { return begins(path, "time,step,step_size,"); }
static bool is_checkpoint(const char *path) { return begins(path, "Augury: "); }

static bool is_report(const char *path) {
  return begins(path, "<!doctype html>") && strstr(start_of(path).text, " · Augury</title>");
}

// A summary may have been cut short, or laid out anew by another tool.
static bool is_summary(const char *path) {
  if (begins(path, "{\n  \"format_version\": ") && strstr(start_of(path).text, "\"backend\": "))
    return true;
  json_t *json;
  load_json(path, &json, &(aug_error){0});
  const bool own = json_object_get(json, "format_version") && json_object_get(json, "scene_file");
  json_decref(json);
  return own;
}

static bool is_result(const char *path) {
  Hdf file;
  const bool own = hdf_open(&file, path, false, INT_MAX, &(aug_error){0}) == AUG_OK &&
                   hdf_rows(&file, "/VTKHDF/CellData/body") >= 0;
  hdf_close(&file);
  return own;
}

// HDF5 writes a file's first bytes last, so they may still be zeros.
static bool is_partial_hdf(const char *path) {
  return begins(path, "\x89HDF") || is_checkpoint(path) ||
         memcmp(start_of(path).text, (char[64]){0}, 64) == 0;
}

// A journal begins with a file's size and an offset in it, and both are far below 2^48.
static bool is_journal(const char *path) {
  uint64_t number[2];
  memcpy(number, start_of(path).text, sizeof number);
  return number[0] >> 48 == 0 && number[1] <= number[0];
}

typedef bool Recognizer(const char *path);

// An empty file holds nothing to lose, and a kill can leave one.
static aug_status require_own(const char *path, Recognizer *is_own, aug_error *error) {
  struct stat status;
  REQUIRE(lstat(path, &status) != 0 ||
              (S_ISREG(status.st_mode) && (status.st_size == 0 || is_own(path))),
          IN_FILE(path), NOT_OURS "; move it, or choose another folder");
  return AUG_OK;
}

static bool was_killed(const Folder *f) {
  json_t *summary;
  load_json(f->summary, &summary, &(aug_error){0});
  const bool running = strcmp(text_at(summary, "status", ""), "running") == 0;
  json_decref(summary);
  return running;
}

aug_status require_own_files(const Folder *f, bool from_checkpoint, aug_error *error) {
  TRY(require_own(f->summary, is_summary, error));
  TRY(require_own(f->report, is_report, error));
  TRY(require_own(journal_path(f->result).text, is_journal, error));
  TRY(require_own(draft_path(f->checkpoint).text, is_partial_hdf, error));
  if (from_checkpoint) return AUG_OK;
  TRY(require_own(f->history, is_history, error));
  TRY(require_own(f->checkpoint, is_checkpoint, error));
  TRY(require_own(draft_path(f->result).text, is_partial_hdf, error));
  return require_own(f->result, was_killed(f) ? is_partial_hdf : is_result, error);
}

aug_status require_own_report(const Folder *f, aug_error *error) {
  TRY(require_own(f->report, is_report, error));
  REQUIRE(!has_edited_report(f), IN_FILE(f->report), WAS_EDITED "; move it first");
  return AUG_OK;
}

bool has_own_journal(const Folder *f) {
  const Path journal = journal_path(f->result);
  return exists(journal.text) && require_own(journal.text, is_journal, &(aug_error){0}) == AUG_OK;
}

bool has_edited_summary(const Folder *f) {
  json_t *summary;
  load_json(f->summary, &summary, &(aug_error){0});
  const bool edited = summary ? seal_of_json(summary) == SEAL_BROKEN : holds_data(f->summary);
  json_decref(summary);
  return edited;
}

bool has_edited_report(const Folder *f) {
  SCOPED Pool pool = {0};
  Bytes page;
  return read_file(&pool, f->report, &page, &(aug_error){0}) == AUG_OK &&
         seal_of_text(page, HTML_COMMENT) == SEAL_BROKEN;
}

// The frames can take too long to read again, so only their size is kept.
json_t *describe_files(const Folder *f) {
  struct stat status;
  return json_pack("{so so}", "history_checksum", file_checksum(f->history), "result_bytes",
                   stat(f->result, &status) == 0 ? json_integer(status.st_size) : json_null());
}

// A file that has been removed is no edit, and a run that was killed has recorded nothing.
bool is_unedited(const Folder *f, const json_t *summary) {
  if (seal_of_json(summary) != SEAL_WHOLE || has_edited_report(f) ||
      require_own_files(f, false, &(aug_error){0}) != AUG_OK)
    return false;
  const json_t *recorded = json_object_get(summary, "files");
  json_t *found = recorded ? describe_files(f) : NULL, *value;
  const char *key;
  bool same = true;
  json_object_foreach(found, key, value) {
    same &= json_is_null(value) || json_equal(value, json_object_get(recorded, key));
  }
  json_decref(found);
  return same;
}

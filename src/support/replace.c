// Writes a file's draft, and renames it into place.
#include "replace.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool exists(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0;
}

bool holds_data(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}

Path draft_path(const char *path) {
  Path draft;
  snprintf(draft.text, sizeof draft.text, "%s.part", path);
  return draft;
}

static bool sync_file(const char *path) {
  int file = open(path, O_RDONLY | O_CLOEXEC);
  bool synced = file >= 0 && (fsync(file) == 0 || errno == EINVAL);
  if (file >= 0) close(file);
  return synced;
}

void sync_folder_of(const char *path) {
  Path beside = draft_path(path);
  sync_file(dirname(beside.text));
}

static aug_status abandon(const char *path, const char *draft, aug_error *error) {
  int cause = errno;
  if (draft) unlink(draft);
  return CANNOT_WRITE(path, cause);
}

aug_status publish_draft(const char *path, bool durable, aug_error *error) {
  Path draft = draft_path(path);
  if ((durable && !sync_file(draft.text)) || rename(draft.text, path) != 0)
    return abandon(path, draft.text, error);
  if (durable) sync_folder_of(path);
  return AUG_OK;
}

static FILE *open_new_draft(const char *path, Path *draft) {
  for (int number = 1;; number++) {
    snprintf(draft->text, sizeof draft->text, "%s.%d.part", path, number);
    FILE *file = fopen(draft->text, "wxe");
    if (file || errno != EEXIST) return file;
  }
}

aug_status replace_file(const char *path, Writer *write, const void *context, aug_error *error) {
  struct stat status;
  bool direct = lstat(path, &status) == 0 && !S_ISREG(status.st_mode);
  Path draft;
  FILE *file = direct ? fopen(path, "we") : open_new_draft(path, &draft);
  if (!file) return abandon(path, NULL, error);
  write(file, context);
  bool failed = ferror(file);
  if (fclose(file) != 0 || failed || (!direct && rename(draft.text, path) != 0))
    return abandon(path, direct ? NULL : draft.text, error);
  return AUG_OK;
}

static void write_text(FILE *file, const void *text) { fputs(text, file); }

aug_status replace_text(const char *path, const char *text, aug_error *error) {
  return replace_file(path, write_text, text, error);
}

aug_status require_writable(const char *path, aug_error *error) {
  if (access(path, W_OK) == 0) return AUG_OK;
  Path draft;
  FILE *file = open_new_draft(path, &draft);
  REQUIRE(file, IN_FILE(path), "cannot write it: %s", strerror(errno));
  fclose(file);
  unlink(draft.text);
  return AUG_OK;
}

// Writes a file's draft, and renames it into place.
#include "replace.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

aug_status replace_file(const char *path, Writer *write, const void *context, aug_error *error) {
  struct stat status;
  bool direct = lstat(path, &status) == 0 && !S_ISREG(status.st_mode);
  Path draft = draft_path(path);
  FILE *file = fopen(direct ? path : draft.text, "w");
  if (!file) return abandon(path, NULL, error);
  write(file, context);
  bool failed = ferror(file);
  if (fclose(file) != 0 || failed) return abandon(path, direct ? NULL : draft.text, error);
  return direct ? AUG_OK : publish_draft(path, false, error);
}

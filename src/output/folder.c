// Names, locks and clears a run's folder.
#include "folder.h"

#include "format.h"
#include "support/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static aug_status make_folders(char *path, aug_error *error) {
  for (char *slash = path; slash;) {
    slash = strchr(slash + 1, '/');
    if (slash) *slash = '\0';
    struct stat status;
    REQUIRE(mkdir(path, 0777) == 0 || errno == EEXIST, IN_FILE(path), "cannot make this folder: %s",
            strerror(errno));
    REQUIRE(stat(path, &status) == 0 && S_ISDIR(status.st_mode), IN_FILE(path),
            "this is not a folder");
    if (slash) *slash = '/';
  }
  return AUG_OK;
}

aug_status name_folder(const char *directory, Folder *f, aug_error *error) {
  *f = (Folder){0};
  REQUIRE(directory && *directory, NOWHERE, "the output folder has no name");
  const char **paths[] = {&f->result,     &f->history, &f->summary,
                          &f->checkpoint, &f->report,  &f->lock};
  const char *names[] = {RESULT_FILE,     HISTORY_FILE, SUMMARY_FILE,
                         CHECKPOINT_FILE, REPORT_FILE,  LOCK_FILE};
  f->path = directory;
  for (size_t i = 0; i < COUNT_OF(paths); i++) {
    struct stat status;
    *paths[i] = pool_printf(&f->pool, "%s/%s", directory, names[i]);
    REQUIRE(*paths[i], NOWHERE, OUT_OF_MEMORY);
    REQUIRE(lstat(*paths[i], &status) != 0 || !S_ISDIR(status.st_mode), IN_FILE(*paths[i]),
            "a folder is in this file's place");
  }
  return AUG_OK;
}

// The holder removes the lock file as it leaves, so the one that was locked may no longer be it.
static bool is_current(const Folder *f) {
  struct stat held, named;
  return fstat(f->lock_descriptor, &held) == 0 && stat(f->lock, &named) == 0 &&
         held.st_ino == named.st_ino;
}

// A file system that has no locks cannot keep anyone out, but can still be used.
aug_status claim_folder(Folder *f, aug_error *error) {
  char *path = pool_printf(&f->pool, "%s", f->path);
  REQUIRE(path, NOWHERE, OUT_OF_MEMORY);
  TRY(make_folders(path, error));
  REQUIRE(access(path, W_OK | X_OK) == 0, IN_FILE(path), "cannot write in this folder: %s",
          strerror(errno));
  struct stat status;
  REQUIRE(lstat(f->lock, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0),
          IN_FILE(f->lock), NOT_OURS "; move it, or choose another folder");
  while (!f->locked) {
    f->lock_descriptor = open(f->lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (f->lock_descriptor < 0) return CANNOT_WRITE(f->lock, errno);
    bool taken = flock(f->lock_descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    f->locked = !taken && is_current(f);
    if (!f->locked) close(f->lock_descriptor);
    f->in_use = taken;
    REQUIRE(!taken, IN_FILE(path), "this folder is in use by another run");
  }
  return AUG_OK;
}

// A second name is enough where the file system has hard links.
aug_status keep_file(const char *path, const char *to, aug_error *error) {
  Path kept;
  snprintf(kept.text, sizeof kept.text, "%s%s", to, strrchr(path, '/'));
  REQUIRE(link(path, kept.text) == 0 || rename(path, kept.text) == 0 || errno == ENOENT,
          IN_FILE(path), "cannot set it aside: %s", strerror(errno));
  return AUG_OK;
}

// The files are not overwritten, so that a viewer which has them open is not disturbed. All are in
// the other folder before any leaves this one, so that a kill never splits a run between the two.
// The checkpoint leaves first, since it must never be found beside another run's results.
static aug_status remove_files(const Folder *f, const char *to, aug_error *error) {
  const Path journal = journal_path(f->result), draft = draft_path(f->checkpoint);
  const char *files[] = {f->checkpoint, draft.text,   f->report, f->history,
                         f->result,     journal.text, f->summary};
  for (size_t i = 0; to && i < COUNT_OF(files); i++) TRY(keep_file(files[i], to, error));
  for (size_t i = 0; i < COUNT_OF(files); i++)
    REQUIRE(unlink(files[i]) == 0 || errno == ENOENT, IN_FILE(files[i]), "cannot replace it: %s",
            strerror(errno));
  return AUG_OK;
}

aug_status clear_folder(const Folder *f, aug_error *error) { return remove_files(f, NULL, error); }

aug_status move_run(const Folder *f, const char *to, aug_error *error) {
  return remove_files(f, to, error);
}

void close_folder(Folder *f) {
  if (f->locked) {
    unlink(f->lock);
    close(f->lock_descriptor);
  }
  pool_free(&f->pool);
}

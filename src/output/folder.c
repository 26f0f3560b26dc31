#include "folder.h"

#include "format.h"

#include <errno.h>
#include <string.h>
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

aug_status prepare_folder(const char *directory, Pool *pool, Folder *folder, aug_error *error) {
  REQUIRE(*directory, NOWHERE, "the output folder has no name");
  char *path = pool_printf(pool, "%s", directory);
  *folder = (Folder){pool_printf(pool, "%s/" RESULT_FILE, directory),
                     pool_printf(pool, "%s/" HISTORY_FILE, directory),
                     pool_printf(pool, "%s/" SUMMARY_FILE, directory)};
  REQUIRE(path && folder->result && folder->history && folder->summary, NOWHERE, OUT_OF_MEMORY);
  TRY(make_folders(path, error));
  REQUIRE(access(path, W_OK | X_OK) == 0, IN_FILE(path), "cannot write in this folder: %s",
          strerror(errno));

  // Unlinked and not overwritten, so that a viewer which has them open is not disturbed.
  const char *files[] = {folder->summary, folder->history, folder->result};
  struct stat status;
  for (size_t i = 0; i < COUNT_OF(files); i++)
    REQUIRE(lstat(files[i], &status) != 0 || !S_ISDIR(status.st_mode), IN_FILE(files[i]),
            "a folder is in this file's place");
  for (size_t i = 0; i < COUNT_OF(files); i++)
    REQUIRE(unlink(files[i]) == 0 || errno == ENOENT, IN_FILE(files[i]), "cannot replace it: %s",
            strerror(errno));
  return AUG_OK;
}

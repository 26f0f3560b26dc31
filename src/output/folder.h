// The folder that a run writes to.
#pragma once

#include "support/pool.h"

typedef struct {
  Pool pool;
  const char *path, *result, *history, *summary, *checkpoint, *report, *lock;
  int lock_descriptor;
  bool locked, in_use; // by this run; by another
} Folder;

// Only names its files. Close it whether or not these succeed.
aug_status name_folder(const char *directory, Folder *folder, aug_error *error);

// Makes the folder if need be, and keeps other runs out until it is closed or this process ends.
aug_status claim_folder(Folder *folder, aug_error *error);

// Removes an earlier run's files. Nothing else is touched.
aug_status clear_folder(const Folder *folder, aug_error *error);

// Moves them to another folder on the same file system.
aug_status move_run(const Folder *folder, const char *to, aug_error *error);

// Puts a file that is about to be replaced in such a folder.
aug_status keep_file(const char *path, const char *to, aug_error *error);

void close_folder(Folder *folder);

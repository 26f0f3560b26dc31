// The folder that a run writes to.
#pragma once

#include "support/pool.h"

typedef struct {
  const char *result, *history, *summary;
} Folder;

// Makes the folder if need be, and removes an earlier run's files from it. Nothing else is touched.
aug_status prepare_folder(const char *directory, Pool *pool, Folder *folder, aug_error *error);

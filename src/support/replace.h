// Files that are written beside their place and then renamed, so that nobody sees half of one.
#pragma once

#include "error.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  char text[PATH_MAX + 16];
} Path;

// Where the file is until it is whole.
Path draft_path(const char *path);

// Syncs the draft if it is to be `durable`, and renames it. A draft that fails is removed.
aug_status publish_draft(const char *path, bool durable, aug_error *error);

// Makes the names in a file's folder durable, where the file system can.
void sync_folder_of(const char *path);

// Drafts and publishes what is written to a stream. A path that is no regular file, such as
// /dev/stdout, is written directly.
typedef void Writer(FILE *file, const void *context);
aug_status replace_file(const char *path, Writer *write, const void *context, aug_error *error);

#define CANNOT_WRITE(path, cause) FAILURE(IN_FILE(path), "cannot write it: %s", strerror(cause))

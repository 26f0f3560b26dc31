// Files that are written beside their place and then renamed, so that nobody sees half of one.
#pragma once

#include "error.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  char text[PATH_MAX + 32];
} Path;

// Whether anything has this name, even a link that leads nowhere.
bool exists(const char *path);

// Whether writing there would destroy something: the name leads to a regular file with bytes in it.
bool holds_data(const char *path);

// Where a file that only one process can be writing is until it is whole.
Path draft_path(const char *path);

// Syncs the draft if it is to be `durable`, and renames it. A draft that fails is removed.
aug_status publish_draft(const char *path, bool durable, aug_error *error);

// Makes the names in a file's folder durable, where the file system can.
void sync_folder_of(const char *path);

// Drafts and publishes what is written to a stream. The draft has a name that no other file has. A
// path that is no regular file, such as /dev/stdout, is written directly.
typedef void Writer(FILE *file, const void *context);
aug_status replace_file(const char *path, Writer *write, const void *context, aug_error *error);
aug_status replace_text(const char *path, const char *text, aug_error *error);

// Refuses a path that replace_file could not write, and leaves nothing behind.
aug_status require_writable(const char *path, aug_error *error);

#define NOT_OURS "Augury did not write this, and will not replace it"
#define WAS_EDITED "it has been edited since Augury wrote it, and will not be replaced"
#define CANNOT_WRITE(path, cause) FAILURE(IN_FILE(path), "cannot write it: %s", strerror(cause))

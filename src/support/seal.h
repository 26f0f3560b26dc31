// A seal is a checksum within a file. It tells a file that is as Augury wrote it, and so may be
// replaced, from one that somebody has edited.
#pragma once

#include "json.h"
#include "text.h"

typedef enum { SEAL_NONE, SEAL_BROKEN, SEAL_WHOLE } Seal;

// How a file's format begins and ends a comment.
typedef struct {
  const char *open, *close;
} CommentMarks;

// A copy of the text with its seal as a last line. NULL without memory.
Bytes seal_text(Pool *pool, Bytes text, CommentMarks marks);
Seal seal_of_text(Bytes text, CommentMarks marks);

// An object's seal is its key `checksum`, which spacing and the order of keys do not affect.
void seal_json(json_t *object);
Seal seal_of_json(const json_t *object);

// Each gives a CRC-32 as a string. That of a file is null if the file cannot be read.
json_t *json_checksum(const json_t *json);
json_t *file_checksum(const char *path);

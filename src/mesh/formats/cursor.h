// Reads words and numbers from a file in memory. After an error, every read gives 0.
#pragma once

#include "support/text.h"

typedef struct {
  const char *path, *start, *at, *end;
  int64_t line;
  bool binary;     // numbers are raw bytes
  bool swapped;    // in the other byte order
  bool lines_lost; // binary data has gone by, so places are byte offsets
  Diagnostic *diagnostic;
} Cursor;

typedef struct {
  const char *at;
  size_t length;
} Word;

Cursor cursor_on(Bytes file, const char *path, Diagnostic *diagnostic);
bool cursor_ok(const Cursor *c);

// Where the next value starts.
Place next_place(Cursor *c);

// Empty at the end of the file.
Word next_word(Cursor *c);
bool word_is(Word word, const char *text); // in any letter case

// Passes the line's end too.
Word rest_of_line(Cursor *c);

// `what` names the value in an error, and `bytes` is its size in binary.
int64_t next_integer(Cursor *c, size_t bytes, const char *what);
double next_real(Cursor *c, const char *what);

// How many of something follow. Refused if the rest of the file could not hold them.
int64_t next_count(Cursor *c, size_t bytes, const char *what);

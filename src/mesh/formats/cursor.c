// Words and numbers from text or binary data.
#include "cursor.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

Cursor cursor_on(Bytes file, const char *path, Diagnostic *diagnostic) {
  return (Cursor){.path = path,
                  .start = file.at,
                  .at = file.at,
                  .end = file.at + file.size,
                  .line = 1,
                  .diagnostic = diagnostic};
}

bool cursor_ok(const Cursor *c) { return c->diagnostic->status == AUG_OK; }

static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

// A line ends in LF, CRLF or CR. The file's closing zero makes the look ahead safe.
static bool ends_line(const char *at) { return *at == '\n' || (*at == '\r' && at[1] != '\n'); }

static void skip_space(Cursor *c) {
  for (; c->at < c->end && is_space(*c->at); c->at++) c->line += ends_line(c->at);
}

Place next_place(Cursor *c) {
  if (!c->binary) skip_space(c);
  return (Place){c->path, c->lines_lost ? c->start - c->at : c->line};
}

Word next_word(Cursor *c) {
  skip_space(c);
  const char *start = c->at;
  while (c->at < c->end && !is_space(*c->at)) c->at++;
  return (Word){start, (size_t)(c->at - start)};
}

bool word_is(Word word, const char *text) {
  return word.length == strlen(text) && strncasecmp(word.at, text, word.length) == 0;
}

Word rest_of_line(Cursor *c) {
  Word rest = {c->at, 0};
  while (c->at < c->end && !ends_line(c->at)) c->at++;
  rest.length = (size_t)(c->at - rest.at);
  if (c->at < c->end) c->at++, c->line++;
  return rest;
}

static void reject_word(Cursor *c, Place place, Word word, const char *what) {
  if (word.length == 0)
    reject(c->diagnostic, place, "the file is truncated: it ends where %s should be", what);
  else
    reject(c->diagnostic, place, "expected %s, but found '%.*s'%s", what,
           (int)(word.length < 40 ? word.length : 40), word.at,
           decimal_comma_hint(word.at, word.length));
}

static void next_bytes(Cursor *c, void *value, size_t bytes, const char *what) {
  c->lines_lost = true;
  if ((size_t)(c->end - c->at) < bytes) {
    reject_word(c, next_place(c), (Word){0}, what);
    return;
  }
  for (size_t i = 0; i < bytes; i++) ((char *)value)[i] = c->at[c->swapped ? bytes - 1 - i : i];
  c->at += bytes;
}

int64_t next_integer(Cursor *c, size_t bytes, const char *what) {
  int64_t value = 0;
  int32_t narrow = 0;
  if (!cursor_ok(c)) return 0;
  if (c->binary) {
    next_bytes(c, bytes == sizeof narrow ? (void *)&narrow : (void *)&value, bytes, what);
    return bytes == sizeof narrow ? narrow : value;
  }
  Place place = next_place(c);
  Word word = next_word(c);
  if (!parse_integer(word.at, word.length, &value)) reject_word(c, place, word, what);
  return value;
}

double next_real(Cursor *c, const char *what) {
  double value = 0;
  if (!cursor_ok(c)) return 0;
  Place place = next_place(c);
  if (c->binary) {
    next_bytes(c, &value, sizeof value, what);
    if (!isfinite(value)) reject(c->diagnostic, place, "expected %s, but found %g", what, value);
  } else {
    Word word = next_word(c);
    if (!parse_real(word.at, word.length, &value)) reject_word(c, place, word, what);
  }
  return cursor_ok(c) ? value : 0;
}

int64_t next_count(Cursor *c, size_t bytes, const char *what) {
  Place place = next_place(c);
  int64_t count = next_integer(c, bytes, what);
  if (count < 0 || count > (c->end - c->at) / 2)
    reject(c->diagnostic, place,
           "%s is %" PRId64 ", which the rest of the file cannot hold; is it truncated?", what,
           count);
  return cursor_ok(c) ? count : 0;
}

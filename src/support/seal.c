// Makes and checks seals.
#include "seal.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

#define SEAL_WORDS "Augury wrote this file, and will not replace it once it is edited. CRC-32: "
#define SEAL_KEY "checksum"

typedef struct {
  char text[160];
} SealLine;

static SealLine seal_line(const char *text, size_t size, CommentMarks marks) {
  SealLine line;
  snprintf(line.text, sizeof line.text, "%s" SEAL_WORDS "%08lx%s\n", marks.open,
           crc32_z(0, (const Bytef *)text, size), marks.close);
  return line;
}

Bytes seal_text(Pool *pool, Bytes text, CommentMarks marks) {
  char *sealed = pool_printf(pool, "%s%s", text.at, seal_line(text.at, text.size, marks).text);
  return (Bytes){sealed, sealed ? strlen(sealed) : 0};
}

Seal seal_of_text(Bytes text, CommentMarks marks) {
  const size_t length = strlen(seal_line("", 0, marks).text), body = text.size - length;
  if (text.size >= length &&
      memcmp(text.at + body, seal_line(text.at, body, marks).text, length) == 0)
    return SEAL_WHOLE;
  return memmem(text.at, text.size, SEAL_WORDS, strlen(SEAL_WORDS)) ? SEAL_BROKEN : SEAL_NONE;
}

static int add_to_checksum(const char *text, size_t size, void *crc) {
  *(uLong *)crc = crc32_z(*(uLong *)crc, (const Bytef *)text, size);
  return 0;
}

json_t *json_checksum(const json_t *json) {
  uLong crc = 0;
  json_dump_callback(json, add_to_checksum, &crc, JSON_COMPACT | JSON_SORT_KEYS);
  return json_sprintf("%08lx", crc);
}

json_t *file_checksum(const char *path) {
  FILE *file = fopen(path, "re");
  if (!file) return json_null();
  char block[1 << 16];
  uLong crc = 0;
  for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
    add_to_checksum(block, size, &crc);
  fclose(file);
  return json_sprintf("%08lx", crc);
}

void seal_json(json_t *object) {
  json_object_del(object, SEAL_KEY);
  put(object, SEAL_KEY, json_checksum(object));
}

Seal seal_of_json(const json_t *object) {
  const json_t *stated = json_object_get(object, SEAL_KEY);
  if (!stated) return SEAL_NONE;
  json_t *resealed = json_copy((json_t *)object);
  seal_json(resealed);
  const bool whole = json_equal(stated, json_object_get(resealed, SEAL_KEY));
  json_decref(resealed);
  return whole ? SEAL_WHOLE : SEAL_BROKEN;
}

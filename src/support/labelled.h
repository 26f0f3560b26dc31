// Values from the files in which Linux describes itself.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The rest of the first line of a file that starts with `label`.
bool labelled_text(const char *path, const char *label, char *text, size_t size);
size_t labelled_number(const char *path, const char *label, size_t otherwise);

static inline size_t within_limit(size_t room, size_t limit, size_t used) {
  size_t left = limit > used ? limit - used : 0;
  return left < room ? left : room;
}

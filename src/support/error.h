// Errors travel up as a status. The macros expect the function's `aug_error *error`.
#pragma once

#include "augury.h"

#include <stdarg.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

// Where in the user's input something came from.
typedef struct {
  const char *file;
  int64_t line; // from 1; 0 for the whole file; negative for a byte offset in binary data
} Place;

void set_error(aug_error *error, Place place, const char *format, ...) PRINTF_LIKE(3);
void set_error_list(aug_error *error, Place place, const char *format, va_list arguments);

#define IN_FILE(path) ((Place){(path), 0})
#define NOWHERE IN_FILE(NULL)
#define BAD_INPUT(place, ...) (set_error(error, place, __VA_ARGS__), AUG_BAD_INPUT)
#define FAILURE(place, ...) (set_error(error, place, __VA_ARGS__), (aug_status)AUG_FAILED)

#define REQUIRE(condition, place, ...)                                                             \
  do {                                                                                             \
    if (!(condition)) return BAD_INPUT(place, __VA_ARGS__);                                        \
  } while (0)

#define TRY(call)                                                                                  \
  do {                                                                                             \
    aug_status tried = (call);                                                                     \
    if (tried != AUG_OK) return tried;                                                             \
  } while (0)

// For readers, which take many values in a row: the first error sticks, and later ones are dropped.
typedef struct {
  aug_status status;
  aug_error *error;
  Place place; // of the error
} Diagnostic;

void reject(Diagnostic *diagnostic, Place place, const char *format, ...) PRINTF_LIKE(3);

// Formats errors.
#include "error.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void set_error_list(aug_error *error, Place place, const char *format, va_list arguments) {
  char *text = error->message;
  size_t size = sizeof error->message, half = size / 2;
  text[0] = '\0';
  if (place.file && place.line > 0)
    snprintf(text, half, "%s:%" PRId64 ": ", place.file, place.line);
  else if (place.file && place.line < 0)
    snprintf(text, half, "%s: at byte %" PRId64 ": ", place.file, -place.line);
  else if (place.file)
    snprintf(text, half, "%s: ", place.file);
  size_t used = strlen(text);
  vsnprintf(text + used, size - used, format, arguments);
}

void set_error(aug_error *error, Place place, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  set_error_list(error, place, format, arguments);
  va_end(arguments);
}

void reject(Diagnostic *diagnostic, Place place, const char *format, ...) {
  if (diagnostic->status != AUG_OK) return;
  diagnostic->status = AUG_BAD_INPUT;
  diagnostic->place = place;
  va_list arguments;
  va_start(arguments, format);
  set_error_list(diagnostic->error, place, format, arguments);
  va_end(arguments);
}

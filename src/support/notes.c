// Hands notes and warnings to the user's callback.
#include "notes.h"

void note(const Notes *notes, const char *format, ...) {
  aug_error line;
  va_list arguments;
  va_start(arguments, format);
  set_error_list(&line, NOWHERE, format, arguments);
  va_end(arguments);
  if (notes->show) notes->show(notes->context, line.message);
}

void warn(const Notes *notes, const char *format, ...) {
  aug_error line;
  va_list arguments;
  va_start(arguments, format);
  set_error_list(&line, NOWHERE, format, arguments);
  va_end(arguments);
  json_array_append_new(notes->warnings, json_text(line.message));
  note(notes, "warning: %s", line.message);
}

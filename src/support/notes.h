// What a user is told along the way. Warnings are also kept, for the summary and the report.
#pragma once

#include "json.h"

typedef struct {
  void (*show)(void *context, const char *text); // may be NULL
  void *context;
  json_t *warnings; // a list of their texts; may be NULL
} Notes;

void note(const Notes *notes, const char *format, ...) PRINTF_LIKE(2);

// The user sees it after "warning: ".
void warn(const Notes *notes, const char *format, ...) PRINTF_LIKE(2);

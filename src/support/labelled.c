// Finds a labelled line in a file.
#include "labelled.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool labelled_text(const char *path, const char *label, char *text, size_t size) {
  FILE *file = fopen(path, "r");
  if (!file) return false;
  char line[1024];
  bool found = false;
  while (!found && fgets(line, sizeof line, file)) found = strncmp(line, label, strlen(label)) == 0;
  fclose(file);
  if (!found) return false;
  const char *rest = line + strlen(label);
  rest += strspn(rest, " \t:");
  snprintf(text, size, "%.*s", (int)strcspn(rest, "\n"), rest);
  return true;
}

size_t labelled_number(const char *path, const char *label, size_t otherwise) {
  char text[64], *end;
  if (!labelled_text(path, label, text, sizeof text)) return otherwise;
  size_t number = strtoull(text, &end, 10);
  return end == text ? otherwise : number;
}

// Reads the limits of the process's control groups, and of all those above them.
#include "cgroup.h"

#include "labelled.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 1024 };

typedef size_t Limiter(size_t room, const char *folder);

static bool lists(const char *list, const char *name) {
  for (size_t length; *list; list += length + (list[length] == ',')) {
    length = strcspn(list, ",");
    if (length == strlen(name) && strncmp(list, name, length) == 0) return true;
  }
  return false;
}

// A line is "number:controllers:path". Version 2 lists no controllers, and has one tree for all.
static size_t within_groups(const char *root, const char *controller, size_t room, Limiter *limit) {
  char line[LINE], folder[2 * LINE];
  snprintf(folder, sizeof folder, "%s/proc/self/cgroup", root);
  FILE *file = fopen(folder, "re");
  while (file && fgets(line, sizeof line, file)) {
    char *names = strchr(line, ':'), *group = names ? strchr(++names, ':') : NULL;
    if (!group) continue;
    *group++ = '\0';
    if (*names && !lists(names, controller)) continue;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
      *end = '\0';
      snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, *names ? controller : "",
               group);
      room = limit(room, folder);
    }
  }
  if (file) fclose(file);
  return room;
}

typedef struct {
  char text[3 * LINE];
} File;

static File file_in(const char *folder, const char *name) {
  File file;
  snprintf(file.text, sizeof file.text, "%s/%s", folder, name);
  return file;
}

// The cache of files does not count as used, since the system gives it up.
static size_t within_memory(size_t room, const char *folder) {
  const File usage = file_in(folder, "memory.stat");
  const size_t limit = labelled_number(file_in(folder, "memory.max").text, "", SIZE_MAX);
  const size_t old_limit =
      labelled_number(file_in(folder, "memory.limit_in_bytes").text, "", SIZE_MAX);
  if (limit < SIZE_MAX) room = within_limit(room, limit, labelled_number(usage.text, "anon ", 0));
  return old_limit < SIZE_MAX / 4
             ? within_limit(room, old_limit, labelled_number(usage.text, "total_rss ", 0))
             : room;
}

// A group may run for so many microseconds in each period. "max", or -1, is no limit.
static size_t within_quota(size_t cores, const char *folder) {
  size_t quota = labelled_number(file_in(folder, "cpu.cfs_quota_us").text, "", 0);
  size_t period = labelled_number(file_in(folder, "cpu.cfs_period_us").text, "", 0);
  char text[64], *rest;
  if (labelled_text(file_in(folder, "cpu.max").text, "", text, sizeof text))
    quota = strtoull(text, &rest, 10), period = strtoull(rest, NULL, 10);
  return quota && quota < SIZE_MAX / 2 && period
             ? within_limit(cores, (quota + period - 1) / period, 0)
             : cores;
}

size_t cgroup_memory(const char *root, size_t bytes) {
  return within_groups(root, "memory", bytes, within_memory);
}
size_t cgroup_cores(const char *root, size_t cores) {
  return within_groups(root, "cpu", cores, within_quota);
}

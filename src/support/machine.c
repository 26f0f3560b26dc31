// Asks Linux about memory, the processor and the time.
#include "machine.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

// The rest of the first line of a file that starts with `label`.
static bool labelled_text(const char *path, const char *label, char *text, size_t size) {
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

static size_t labelled_number(const char *path, const char *label, size_t otherwise) {
  char text[64], *end;
  if (!labelled_text(path, label, text, sizeof text)) return otherwise;
  size_t number = strtoull(text, &end, 10);
  return end == text ? otherwise : number;
}

static size_t within_limit(size_t room, size_t limit, size_t used) {
  size_t left = limit > used ? limit - used : 0;
  return left < room ? left : room;
}

// Batch systems and containers set their limit on the process's control group or one above it.
static size_t within_control_groups(size_t room) {
  char group[512] = "", path[600];
  labelled_text("/proc/self/cgroup", "0::", group, sizeof group);
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = '\0';
    snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
    size_t limit = labelled_number(path, "", SIZE_MAX);
    snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.stat", group);
    room = within_limit(room, limit, labelled_number(path, "anon ", 0));
  }
  return room;
}

size_t machine_free_memory(void) {
  size_t room = 1024 * labelled_number("/proc/meminfo", "MemAvailable", SIZE_MAX / 1024);
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    room = within_limit(room, limit.rlim_cur,
                        1024 * labelled_number("/proc/self/status", "VmSize", 0));
  return within_control_groups(room);
}

void *machine_allocate(size_t bytes) {
  const size_t huge_page = (size_t)2 << 20;
  bool large = bytes >= 2 * huge_page;
  // Linux grants more than it has, and kills the process when the memory is used.
  if (large && bytes > machine_free_memory()) return NULL;
  void *memory = NULL;
  if (posix_memalign(&memory, large ? huge_page : CACHE_LINE, bytes ? bytes : 1)) return NULL;
  if (large) madvise(memory, bytes, MADV_HUGEPAGE);
  return memory;
}

void machine_processor(char *name, size_t size) {
  if (!labelled_text("/proc/cpuinfo", "model name", name, size))
    snprintf(name, size, "unknown processor");
}

int machine_megahertz(void) { return (int)labelled_number("/proc/cpuinfo", "cpu MHz", 0); }

double machine_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

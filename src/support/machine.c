// Asks Linux about memory, the processor and the time.
#include "machine.h"

#include <malloc.h>
#include <sched.h>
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

// Batch systems and containers set their limits on the process's control group or one above it.
// This takes `room` through each.
static size_t within_groups(size_t room, size_t (*within)(size_t room, const char *folder)) {
  char group[512] = "", folder[600];
  labelled_text("/proc/self/cgroup", "0::", group, sizeof group);
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = '\0';
    snprintf(folder, sizeof folder, "/sys/fs/cgroup%s", group);
    room = within(room, folder);
  }
  return room;
}

static size_t group_number(const char *folder, const char *file, const char *label,
                           size_t otherwise) {
  char path[640];
  snprintf(path, sizeof path, "%s/%s", folder, file);
  return labelled_number(path, label, otherwise);
}

static size_t within_memory_limit(size_t room, const char *folder) {
  return within_limit(room, group_number(folder, "memory.max", "", SIZE_MAX),
                      group_number(folder, "memory.stat", "anon ", 0));
}

// A group may run for so many microseconds in each period. None, or -1, is no limit.
static size_t within_quota(size_t cores, size_t quota, size_t period) {
  return quota < SIZE_MAX / 2 && period > 0 ? within_limit(cores, (quota + period - 1) / period, 0)
                                            : cores;
}

static size_t within_cpu_limit(size_t cores, const char *folder) {
  char path[640], text[64], *period;
  snprintf(path, sizeof path, "%s/cpu.max", folder);
  if (!labelled_text(path, "", text, sizeof text)) return cores;
  const size_t quota = strtoull(text, &period, 10);
  return quota ? within_quota(cores, quota, strtoull(period, NULL, 10)) : cores;
}

int machine_threads(void) {
  const char *asked = getenv("OMP_NUM_THREADS"), *version_1 = "/sys/fs/cgroup/cpu";
  const long count = asked ? strtol(asked, NULL, 10) : 0;
  if (count > 0 && count <= CPU_SETSIZE) return (int)count;
  cpu_set_t allowed;
  size_t cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? (size_t)CPU_COUNT(&allowed)
                     : (size_t)sysconf(_SC_NPROCESSORS_ONLN);
  cores = within_quota(within_groups(cores, within_cpu_limit),
                       group_number(version_1, "cpu.cfs_quota_us", "", SIZE_MAX),
                       group_number(version_1, "cpu.cfs_period_us", "", 0));
  return cores > 1 ? (int)cores : 1;
}

size_t machine_free_memory(void) {
  size_t room = 1024 * labelled_number("/proc/meminfo", "MemAvailable", SIZE_MAX / 1024);
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    room = within_limit(room, limit.rlim_cur,
                        1024 * labelled_number("/proc/self/status", "VmSize", 0));
  return within_groups(room, within_memory_limit);
}

enum { HUGE_PAGE = 2 << 20, LARGE = 2 * HUGE_PAGE };

void *machine_allocate(size_t bytes) {
  bool large = bytes >= LARGE;
  // Linux grants more than it has, and kills the process when the memory is used.
  if (large && bytes > machine_free_memory()) return NULL;
  void *memory = NULL;
  if (posix_memalign(&memory, large ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1)) return NULL;
  if (large) madvise(memory, bytes, MADV_HUGEPAGE);
  return memory;
}

// Private pages that are dropped read as zeros, and take no room until they are written.
void *machine_allocate_sparse(size_t bytes) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE), whole = (bytes / page + 1) * page;
  void *memory = NULL;
  if ((bytes >= LARGE && bytes > machine_free_memory()) || posix_memalign(&memory, page, whole))
    return NULL;
  madvise(memory, whole, MADV_NOHUGEPAGE);
  return madvise(memory, whole, MADV_DONTNEED) ? memset(memory, 0, whole) : memory;
}

void machine_return_memory(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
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

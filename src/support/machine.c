// Asks Linux about memory, the processor and the time.
#include "machine.h"

#include "cgroup.h"
#include "labelled.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

void machine_cores(cpu_set_t *allowed) {
  if (sched_getaffinity(0, sizeof *allowed, allowed) == 0) return;
  CPU_ZERO(allowed);
  for (size_t core = 0; (long)core < sysconf(_SC_NPROCESSORS_ONLN); core++) CPU_SET(core, allowed);
}

int machine_threads(void) {
  const char *asked = getenv("OMP_NUM_THREADS");
  const long count = asked ? strtol(asked, NULL, 10) : 0;
  if (count > 0 && count <= CPU_SETSIZE) return (int)count;
  cpu_set_t allowed;
  machine_cores(&allowed);
  const size_t cores = cgroup_cores("", (size_t)CPU_COUNT(&allowed));
  return cores > 1 ? (int)cores : 1;
}

size_t machine_free_memory(void) {
  size_t room = 1024 * labelled_number("/proc/meminfo", "MemAvailable", SIZE_MAX / 1024);
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    room = within_limit(room, limit.rlim_cur,
                        1024 * labelled_number("/proc/self/status", "VmSize", 0));
  return cgroup_memory("", room);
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

void machine_discard(void *memory, size_t bytes) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)memory % page;
  if (bytes > skipped)
    madvise((char *)memory + skipped, (bytes - skipped) / page * page, MADV_DONTNEED);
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

// What the operating system knows about this machine.
#pragma once

#include <sched.h>
#include <stddef.h>

enum { CACHE_LINE = 64 };

// Bytes that this process can still use, within its job's and its own limits.
size_t machine_free_memory(void);

// Uninitialised memory on a cache line, for free(). NULL if there is not that much.
void *machine_allocate(size_t bytes);

void machine_processor(char *name, size_t size);
int machine_megahertz(void); // 0 if it is not known

// From an arbitrary start.
double machine_seconds(void);

// Those that the process may run on.
void machine_cores(cpu_set_t *allowed);

// OMP_NUM_THREADS, or else the cores that the process's affinity and control groups allow.
int machine_threads(void);

// Zeroed, for an array of which much may never be written. Free it with free().
void *machine_allocate_sparse(size_t bytes);

// The whole pages among these bytes become zeros that take no room.
void machine_discard(void *memory, size_t bytes);

// Gives the system what has been freed.
void machine_return_memory(void);

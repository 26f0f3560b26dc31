// What the solver asks of a backend: memory, and passes over it.
#pragma once

#include "physics/passes.h"

#include <stddef.h>

typedef struct Backend Backend;

// The side lane runs beside the main one between `fork` and `join`, where a backend can do that.
typedef enum { LANE_MAIN, LANE_SIDE } Lane;

typedef void StepFunction(Backend *backend, const World *world);

// Calls may return before their work is done; `download` waits for all of it. The first call that
// fails sets `Backend.failure`, and later ones are then harmless.
typedef struct {
  const char *name;
  int32_t cluster_size;    // elements
  bool shares_host_memory; // so that nothing needs a second copy

  size_t (*free_memory)(Backend *backend);
  void *(*allocate)(Backend *backend, size_t bytes); // zeroed; NULL if there is no room
  void (*release)(Backend *backend, void *memory);
  void (*upload)(Backend *backend, void *to, const void *from, size_t bytes);
  void (*download)(Backend *backend, void *to, const void *from, size_t bytes);

  // Called before the first pass, and again whenever one of the world's arrays has moved.
  void (*prepare)(Backend *backend, const World *world);
  void (*launch)(Backend *backend, const World *world, Pass pass, Lane lane);
  void (*fork)(Backend *backend);
  void (*join)(Backend *backend);
  // The same as calling `step` so many times.
  void (*repeat)(Backend *backend, const World *world, StepFunction *step, int count);
  void (*close)(Backend *backend);
} BackendTable;

struct Backend {
  const BackendTable *table;
  int threads;
  char device[288];
  char failure[256]; // empty while all is well
};

enum { CPU_CLUSTER_SIZE = 2048, CUDA_CLUSTER_SIZE = 256 };

#ifdef __cplusplus
extern "C" {
#endif

// Each returns NULL and says why if its backend cannot run here. No threads means all.
Backend *cpu_open(int threads, char *why, size_t size);
Backend *cuda_open(char *why, size_t size);

#ifdef __cplusplus
}
#endif

// The CPU's passes.
#pragma once

#include "backend.h"
#include "variant.h"

// Items of a short pass are not worth waking threads for.
enum { PARALLEL_ITEMS = 512 };

// Work that one thread of `element_forces` does first.
typedef struct {
  void (*run)(void *context, const World *w);
  void *context;
  double element_seconds; // that the threads then spent on the elements, together
} SideTask;

typedef struct {
  int threads;
  int32_t *spare; // [2, points] for the sort

  SideTask *side_task; // or NULL
} Workers;

typedef void PassRunner(const World *w, Pass pass, const Workers *workers);
PassRunner run_pass_portable, run_pass_avx2, run_pass_avx512;

#define DECLARE_COOPERATIVE_PASS(name) void VARIANT(name)(const World *w, const Workers *workers);
COOPERATIVE_PASSES(DECLARE_COOPERATIVE_PASS)

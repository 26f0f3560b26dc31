// The CPU's passes.
#pragma once

#include "backend.h"
#include "team.h"
#include "variant.h"

// What one pass has to work with. The rest of `shared` is for the pass to fill in.
typedef struct {
  Team *team;
  Shared shared;
  int32_t *spare; // [2, points] for the sort
} Workers;

// The task's context is the world.
INLINE void for_items(const World *w, const Workers *workers, Task *task, int32_t count) {
  Shared work = workers->shared;
  work.task = task, work.context = w, work.count = count;
  if (count || work.first) share_out(workers->team, work);
}

typedef void PassRunner(const World *w, Pass pass, const Workers *workers);
PassRunner run_pass_portable, run_pass_avx2, run_pass_avx512;

#define DECLARE_COOPERATIVE_PASS(name) void VARIANT(name)(const World *w, const Workers *workers);
COOPERATIVE_PASSES(DECLARE_COOPERATIVE_PASS)

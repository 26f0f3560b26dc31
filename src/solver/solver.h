// A model on a backend: its changing state, and the loop that steps it.
//
// On several ranks, every rank must make each of these calls, and all get the same status. Whole
// arrays, frames and the limiting element are only the first rank's.
#pragma once

#include "model.h"
#include "ranks/ranks.h"
#include "results.h"

typedef struct {
  const Scene *scene;
  const Assembly *assembly;
  const HostModel *host;
  const Model *own; // in host memory: the whole model, or this rank's portion
  Backend *backend;
  Partition partition;
  Ranks *ranks; // NULL on a single rank
  Arena persistent, surface, workspace, pinned;
  World world;
  Clock clock; // the host's copy
  Pool pool;
  Rows rows;
  Output mirror;  // host memory for frames, where the backend's is not
  Output whole;   // on the first of several ranks: all their frames together
  void *gathered; // likewise: one of its arrays, in the solver's order
} Solver;

// Steps between waits for the backend. Each can make a history row.
enum { BATCH = HISTORY_ROWS / 2 };

#define UPLOAD(s, to, from, count)                                                                 \
  (s)->backend->table->upload((s)->backend, to, from, (size_t)(count) * sizeof *(to))
#define DOWNLOAD(s, to, from, count)                                                               \
  (s)->backend->table->download((s)->backend, to, from, (size_t)(count) * sizeof *(to))

// `simd` names the CPU's instructions, or is NULL.
aug_status open_backend(const aug_options *options, const char *simd, Backend **backend,
                        aug_error *error);

// Sets the state at time 0. The scene and the backend must outlive the solver, and so must the
// assembly and the model on a single rank. Free the solver whether or not this succeeds.
aug_status start_solver(Solver *solver, const Scene *scene, const Assembly *assembly,
                        const HostModel *host, Backend *backend, aug_error *error);
void free_solver(Solver *solver);

// Takes a batch of at most `most_steps` towards the first step that reaches `time` or `step`. That
// one makes a history row. `solver->rows` holds the batch's rows, also after a failure.
aug_status advance(Solver *solver, double time, int64_t step, int most_steps, aug_error *error);

// A frame's arrays are filled once `await_frame` returns, which any one thread may call. Steps
// leave them alone, and the next frame replaces them.
aug_status begin_frame(Solver *solver, Frame *frame, aug_error *error);
aug_status await_frame(const Solver *solver, aug_error *error);

// A whole array in the solver's order, to or from the host. Other ranks give room for their own
// part.
size_t persistent_bytes(const Solver *solver, const Persistent *persistent);
aug_status collect_persistent(Solver *solver, const Persistent *persistent, void *whole,
                              aug_error *error);
void restore_persistent(Solver *solver, const Persistent *persistent, void *whole);

// After the arrays: takes over a clock, saved with its limiting element in the assembly's order.
aug_status restore_clock(Solver *solver, Clock clock, int32_t limiting, aug_error *error);

// The element that limits the step, in the assembly's order. This needs no other rank.
int32_t limiting_element(const Solver *solver);

// For the solver's own files.
aug_status backend_status(const Solver *solver, aug_error *error);
aug_status upload_start(Solver *solver, aug_error *error);
aug_status refresh_ranks(Solver *solver, aug_error *error);
aug_status make_mirrors(Solver *solver, aug_error *error);
aug_status explain_failure(Solver *solver, aug_error *error);

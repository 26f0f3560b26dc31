// A model on a backend: its changing state, and the loop that steps it.
#pragma once

#include "memory.h"
#include "model.h"
#include "results.h"

typedef struct {
  const Scene *scene;
  const Assembly *assembly;
  const HostModel *host;
  Backend *backend;
  Store lasting, workspace, pinned;
  World world;
  Clock clock; // the host's copy
  Pool pool;
  Rows rows;
  Output mirror; // host memory for frames, where the backend's is not
} Solver;

// Steps between waits for the backend. Each can make a history row.
enum { BATCH = HISTORY_ROWS / 2 };

#define UPLOAD(s, to, from, count)                                                                 \
  (s)->backend->table->upload((s)->backend, to, from, (size_t)(count) * sizeof *(to))
#define DOWNLOAD(s, to, from, count)                                                               \
  (s)->backend->table->download((s)->backend, to, from, (size_t)(count) * sizeof *(to))

aug_status open_backend(const aug_options *options, Backend **backend, aug_error *error);

// Sets the state at time 0. The scene, assembly, model and backend must outlive the solver, which
// is to be freed whether or not this succeeds.
aug_status start_solver(Solver *solver, const Scene *scene, const Assembly *assembly,
                        const HostModel *host, Backend *backend, aug_error *error);
void free_solver(Solver *solver);
aug_status backend_status(const Solver *solver, aug_error *error);

// Takes a batch of at most `most_steps` towards the first step that reaches `time` or `step`. That
// one makes a history row. `solver->rows` holds the batch's rows, also after a failure.
aug_status advance(Solver *solver, double time, int64_t step, int most_steps, aug_error *error);

// A frame's arrays are filled once `await_frame` returns, which any thread may call. Steps leave
// them alone, and the next frame replaces them.
aug_status begin_frame(Solver *solver, Frame *frame, aug_error *error);
aug_status await_frame(const Solver *solver, aug_error *error);

// A whole array in the solver's order, to or from the host.
void collect_lasting(Solver *solver, const Lasting *lasting, void *whole);
void restore_lasting(Solver *solver, const Lasting *lasting, const void *whole);

// Takes over a clock that was saved with the element that limited it, in the assembly's order.
aug_status restore_clock(Solver *solver, Clock clock, int32_t limiting, aug_error *error);

// The element that limits the step, in the assembly's order.
int32_t limiting_element(const Solver *solver);

// Fills the state for time 0.
aug_status upload_start(Solver *solver, const Model *model, aug_error *error);

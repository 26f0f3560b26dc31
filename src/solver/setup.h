// Opens a backend, and puts a model on it.
#pragma once

#include "solver.h"

typedef struct {
  aug_backend backend;
  int threads;
  const char *simd; // the CPU's instructions, or NULL
  Places devices;   // that a machine's ranks take in turn; without any, all of its GPUs
} BackendChoice;

// `no_cuda` says why `auto` took the CPU.
aug_status open_backend(BackendChoice choice, const Notes *notes, Backend **backend,
                        CudaRefusal *no_cuda, aug_error *error);

// Sets the state at time 0. The scene and the backend must outlive the solver, and so must the
// assembly and the model on a single rank. Free the solver whether or not this succeeds.
aug_status start_solver(Solver *solver, const Scene *scene, const Assembly *assembly,
                        const HostModel *host, Backend *backend, aug_error *error);
void free_solver(Solver *solver);

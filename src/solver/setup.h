// Opens a backend, and puts a model on it.
#pragma once

#include "solver.h"

// `simd` names the CPU's instructions, or is NULL.
aug_status open_backend(const aug_options *options, const char *simd, Backend **backend,
                        aug_error *error);

// Sets the state at time 0. The scene and the backend must outlive the solver, and so must the
// assembly and the model on a single rank. Free the solver whether or not this succeeds.
aug_status start_solver(Solver *solver, const Scene *scene, const Assembly *assembly,
                        const HostModel *host, Backend *backend, aug_error *error);
void free_solver(Solver *solver);

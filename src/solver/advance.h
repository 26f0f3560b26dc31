// Takes steps in batches.
#pragma once

#include "solver.h"

// The most steps between waits for the backend. Each can make a history row.
enum { BATCH = HISTORY_ROWS / 2 };

// Takes a batch of at most `most_steps` towards the first step that reaches `time` or `step`. That
// one makes a history row. `solver->rows` holds the batch's rows, also after a failure.
aug_status advance(Solver *solver, double time, int64_t step, int most_steps, aug_error *error);

// Once the nodes are in place: gives the elements their state, and the clock its stable step.
aug_status start_stepping(Solver *solver, aug_error *error);

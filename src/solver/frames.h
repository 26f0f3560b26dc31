// Frames: the fields at a whole step, in host memory.
#pragma once

#include "solver.h"

// Host memory for them.
aug_status make_mirrors(Solver *solver, aug_error *error);

// A frame's arrays are filled once `await_frame` returns, which any one thread may call. Steps
// leave them alone, and the next frame replaces them.
aug_status begin_frame(Solver *solver, Frame *frame, aug_error *error);
aug_status await_frame(const Solver *solver, aug_error *error);

// Once nothing reads the frame: leaves its memory to a checkpoint or a report, until the next.
void forget_frame(const Solver *solver);

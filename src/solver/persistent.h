// The persistent arrays and the clock, to and from a checkpoint.
#pragma once

#include "solver.h"

// A whole array in the solver's order, to or from the host. Other ranks give room for their own
// part.
size_t collected_bytes(const Solver *solver, const Array *array);
aug_status collect_array(Solver *solver, const Array *array, void *whole, aug_error *error);
void restore_array(Solver *solver, const Array *array, void *whole);

// After the arrays: takes over a clock, saved with its limiting element in the assembly's order.
aug_status restore_clock(Solver *solver, Clock clock, int32_t limiting, aug_error *error);

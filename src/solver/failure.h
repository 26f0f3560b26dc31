// The element that limits the step, and why a clock has stopped for good.
#pragma once

#include "solver.h"

// The element that limits the step, in the assembly's order. This needs no other rank.
int32_t limiting_element(const Solver *solver);

aug_status explain_failure(Solver *solver, aug_error *error);

// Fails, and names the node that shakes the most.
aug_status explain_gain(Solver *s, double gain, aug_error *error);

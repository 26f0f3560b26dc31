// The arrays that contact fills anew, which grow when they turn out too short.
#pragma once

#include "solver.h"

enum { MAX_POINTS = (1 << (32 - CELL_BITS)) - 1 };

// False if there is no room.
bool make_workspace(Solver *solver, Counts capacity);

// To what the latest step has asked for.
aug_status grow_workspace(Solver *solver, aug_error *error);

// On several ranks: chooses the ghosts anew, and fits the workspace to them.
aug_status refresh_ranks(Solver *solver, aug_error *error);

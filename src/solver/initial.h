// The state at time 0.
#pragma once

#include "solver.h"

aug_status upload_start(Solver *solver, aug_error *error);

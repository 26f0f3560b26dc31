// augury bench compare
#pragma once

#include "support/error.h"

// Prints both files' times side by side. Fails if a benchmark has become slower or wrong.
aug_status compare_records(const char *old_path, const char *new_path, aug_error *error);

// A caller's options: the fields of aug_options, and those that come by name among its settings.
#pragma once

#include "solver/setup.h"

typedef LIST(const char *) Drops; // of a deck

// Copies `given`, which may be NULL. Its fields and the settings that start with "options." make
// the choice and the drops. The other settings stay in `options`, for the scene.
aug_status resolve_options(const aug_options *given, Pool *pool, aug_options *options,
                           BackendChoice *choice, Drops *drops, aug_error *error);

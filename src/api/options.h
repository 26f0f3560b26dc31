// A caller's options. aug_options is frozen, so newer ones come by name among its settings.
#pragma once

#include "support/pool.h"

// Those that have no field in aug_options.
typedef struct {
  const char *simd; // or NULL
} NamedOptions;

// Copies `given`, which may be NULL, and applies the settings that start with "options.". The rest
// stay in `options`, for the scene.
aug_status resolve_options(const aug_options *given, Pool *pool, aug_options *options,
                           NamedOptions *named, aug_error *error);

// The deforming surface, packed small for the report's viewer.
#pragma once

#include "verdict.h"

// Puts "view" in the page's data, adds what it has thinned to its "notes", and fills in the masses.
aug_status read_view(const char *path, const json_t *scene, json_t *data, Figures *figures,
                     aug_error *error);

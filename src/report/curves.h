// The history, as the report plots and judges it.
#pragma once

#include "verdict.h"

// Puts "curves" in the page's data, adds what it has thinned to its "notes", and fills in the
// figures that the history holds. Those come from every row.
aug_status read_curves(const char *path, const json_t *scene, json_t *data, Figures *figures,
                       aug_error *error);

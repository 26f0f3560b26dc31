// Settings, such as "bodies.ball.velocity=[0,0,-9]", which change a scene's tree.
#pragma once

#include "support/notes.h"
#include "tree.h"

// Whatever else refers to the nodes along the path keeps the old ones. Those that the path brings
// into being get `place`, and the value's get a copy of it.
aug_status apply_setting(Pool *pool, const char *setting, Place place, const Notes *notes,
                         const Node **root, aug_error *error);

// Adds the scene's nearest path to an error about a setting's, if there is one that is near.
void suggest_path(const json_t *scene, const char *setting, aug_error *error);

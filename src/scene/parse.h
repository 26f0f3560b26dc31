// A scene from its YAML text and the settings that change it.
#pragma once

#include "scene.h"
#include "support/notes.h"

// Free the scene whether or not this succeeds.
aug_status parse_scene(Bytes text, const char *path, const aug_options *options, const Notes *notes,
                       Scene *scene, aug_error *error);
void free_scene(Scene *scene);

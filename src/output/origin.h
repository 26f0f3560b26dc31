// Which scene a run came from, so that a later run can tell its own earlier results from those of
// another model.
#pragma once

#include "folder.h"
#include "scene/scene.h"

// The summary's `origin`. The folder must exist.
json_t *describe_origin(const Folder *folder, const Scene *scene, const json_t *identity);

// Two runs are of one scene if they came from the same file and have bodies of the same names. A
// run that records no origin is of no other run's scene.
bool is_same_scene(const json_t *origin, const json_t *other);

// The scene has also not changed, in its file, its meshes or its settings.
bool is_same_model(const json_t *origin, const json_t *other);

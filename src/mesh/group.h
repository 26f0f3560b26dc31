// Finding a mesh's groups by the names that a scene gives.
#pragma once

#include "mesh.h"

// By name, or by number. A part and a surface can share a name: `part` takes only parts, and
// otherwise surfaces and node sets come first.
aug_status find_group(const Mesh *mesh, const char *name, bool part, Place place,
                      const Group **group, aug_error *error);

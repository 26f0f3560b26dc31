// Finding a mesh's groups by the names that a scene gives.
#pragma once

#include "mesh.h"

aug_status add_group(Mesh *mesh, Group group, aug_error *error);

// By name, or by number. A part and a surface can share a name: `part` takes only parts, and
// otherwise surfaces and node sets come first.
aug_status find_group(const Mesh *mesh, const char *name, bool part, Place place,
                      const Group **group, aug_error *error);

// Text by which a scene finds this group and no other. NULL without memory.
const char *group_selector(const Mesh *mesh, const Group *group, Pool *pool);

bool has_part(const Mesh *mesh, const char *name);

// The faces that belong to only one tet.
#pragma once

#include "mesh.h"

typedef struct {
  int32_t node[3]; // anticlockwise from outside
  int32_t tet;
} SurfaceFace;

typedef LIST(SurfaceFace) Surface;

// The faces come in order of their lowest node.
aug_status find_surface(const Tet *tet, int32_t tet_count, int32_t node_count, Pool *pool,
                        Surface *surface, aug_error *error);

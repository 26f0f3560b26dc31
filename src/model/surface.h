// A mesh's topology: the faces that belong to only one tet, and the pieces that hang together.
#pragma once

#include "mesh/mesh.h"
#include "world/model.h"

typedef struct {
  Face face;
  int32_t tet, neighbor; // behind it, and in front of it or -1
} SurfaceFace;

typedef LIST(SurfaceFace) Surface;

// The faces come in order of their lowest node. If `inner` is not NULL, the faces that are hidden
// by the tets that it marks go in `hidden`; but unless `between`, not those of two such tets.
aug_status find_surface(const Tet *tet, int32_t tet_count, int32_t node_count, const bool *inner,
                        bool between, Pool *pool, Surface *surface, Surface *hidden,
                        aug_error *error);

// Gives each node its piece, numbered from 0 in order of their lowest nodes.
aug_status find_pieces(const Tet *tet, int32_t tet_count, int32_t node_count, Pool *pool,
                       int32_t **node_piece, int32_t *piece_count, aug_error *error);

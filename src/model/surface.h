// A mesh's topology: the faces that belong to only one element, and the pieces that hang together.
#pragma once

#include "element/sides.h"
#include "mesh/mesh.h"

struct Backend;

typedef struct {
  Face face;
  int32_t element, neighbor; // behind it, and in front of it or -1
} SurfaceFace;

typedef LIST(SurfaceFace) Surface;

// The faces come in order of their lowest node. The sorter may be NULL.
aug_status find_surface(const SideSearch *search, int32_t node_count, struct Backend *sorter,
                        Pool *pool, Surface *surface, Surface *hidden, aug_error *error);

// Gives each node its piece, numbered from 0 in order of their lowest nodes.
aug_status find_pieces(Connectivity elements, int32_t element_count, int32_t node_count, Pool *pool,
                       int32_t **node_piece, int32_t *piece_count, aug_error *error);

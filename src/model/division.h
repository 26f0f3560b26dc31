// Divides a mesh into bodies, by those of its parts that its author is likely to have meant.
#pragma once

#include "mesh/mesh.h"

typedef struct {
  const Group *part;            // NULL for the whole mesh
  LIST(const Group *) excluded; // parts within it that are other bodies'
  LIST(const Group *) groups;   // of nodes and faces
} MeshBody;

typedef LIST(MeshBody) MeshBodies;

// Each tet is in exactly one, even if parts overlap or leave some out.
aug_status divide_mesh(const Mesh *mesh, Pool *pool, MeshBodies *bodies, aug_error *error);

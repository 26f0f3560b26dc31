// A scene must account for each element of its meshes that is not a solid: a rigid surface uses it,
// or a body excludes it.
#pragma once

#include "mesh/generate.h"

// What a scene has accounted for in one mesh.
typedef struct {
  bool *kind;    // [Mesh.left_out] all of that kind
  bool *element; // [Mesh.lost]
  uint8_t *set;  // [Mesh.lost_set] how its members have been accounted for
} Accounted;

aug_status open_account(const Mesh *mesh, Pool *pool, Accounted *accounted, aug_error *error);

// False if the name is not that of a kind or a set of lost elements.
bool exclude_lost(const Mesh *mesh, const char *name, Accounted *accounted);

void use_as_surface(const Mesh *mesh, const char *part, Accounted *accounted);

// `shape` is that of a body which has the mesh.
aug_status require_no_loss(const Mesh *mesh, const Accounted *accounted, const Shape *shape,
                           aug_error *error);

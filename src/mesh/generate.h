// Boxes, spheres and cylinders as meshes.
#pragma once

#include "mesh.h"

typedef enum { SHAPE_MESH, SHAPE_BOX, SHAPE_SPHERE, SHAPE_CYLINDER, SHAPE_NONE } ShapeKind;

typedef LIST(const char *) PartNames;

// Where a body's mesh comes from.
typedef struct {
  ShapeKind kind;
  Place place;
  const char *path;          // of a mesh
  PartNames parts, excluded; // with none of the first it has all elements, but for the second
  Place part_place, excluded_place;
  Vec3 size;        // of the box around a generated shape
  int32_t cells[3]; // along x, y and z
  bool faceted;     // a sphere is only its mesh
} Shape;

// Free the mesh's pool whether or not this succeeds.
aug_status generate_mesh(const Shape *shape, bool hexes, Mesh *mesh, aug_error *error);

// All of a scene's bodies in place, as one mesh in the user's order, but with each body's tets
// before its hexes.
#pragma once

#include "selection.h"

typedef struct {
  int32_t body;
  const PressureLoad *pressure;
  Selected selected;
} PressedNodes;

// A body's tets, or its hexes.
typedef struct {
  int32_t body;
  bool hex;
} Part;

static inline int corners_in(Part part) { return part.hex ? HEX_CORNERS : TET_CORNERS; }

typedef struct {
  Pool pool;
  int32_t body_count, part_count, node_count, element_count;
  int32_t *first_node, *first_element; // [bodies + 1] a shared node is the first body's
  Part *part;
  int32_t *first_of_part, *first_corner; // [parts + 1] among the elements, and all their corners

  Vec3 *position, *velocity; // [nodes] at the start
  double *mass;              // [nodes] each corner has an equal share of its element
  uint8_t *fixed;            // [nodes] as in Model.fixed
  Curve (*drive)[3];         // [nodes] by axis; NULL if the scene has no curves
  int32_t (*support)[3];     // [nodes] the constraint that holds an axis; NULL if there are none
  LIST(PressedNodes) pressed;
  int64_t *node_number; // [nodes] the user's, within the body's mesh
  Connectivity elements;
  int64_t *element_number; // [elements]

  SolidCounts solids_read; // in all the meshes, each counted once
  bool has_centres;        // some solids were twisted
} Assembly;

// Free the assembly's pool whether or not this succeeds.
aug_status assemble(const Scene *scene, MeshSupply supply, const Notes *notes, Assembly *assembly,
                    aug_error *error);

static inline double volume_of(const Assembly *a, int32_t element) {
  return element_volume(a->position, element_at(a->elements, element));
}

double body_mass(const Scene *scene, const Assembly *assembly, int32_t body);
Box body_box(const Assembly *assembly, int32_t body);
int32_t body_of_element(const Assembly *assembly, int32_t element);
int32_t part_of_element(const Assembly *assembly, int32_t element);
int32_t part_of_corner(const Assembly *assembly, int32_t corner);
int32_t body_of_node(const Assembly *assembly, int32_t node);

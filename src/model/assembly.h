// All of a scene's bodies in place, as one mesh in the user's order.
#pragma once

#include "selection.h"

typedef struct {
  int32_t body;
  const PressureLoad *pressure;
  Selected selected;
} PressedNodes;

typedef struct {
  Pool pool;
  int32_t body_count, node_count, element_count;
  int32_t *first_node, *first_element; // [bodies + 1] a shared node is the first body's

  Vec3 *position, *velocity; // [nodes] at the start
  double *mass;              // [nodes] a quarter of each of its tets
  uint8_t *fixed;            // [nodes] as in Model.fixed
  Curve (*drive)[3];         // [nodes] by axis; NULL if the scene has no curves
  int32_t (*support)[3];     // [nodes] the constraint that holds an axis; NULL if there are none
  LIST(PressedNodes) pressed;
  int64_t *node_number;    // [nodes] the user's, within the body's mesh
  Tet *tet;                // [elements]
  int64_t *element_number; // [elements]

  SolidCounts solids_read; // in all the meshes, each counted once
  bool has_centres;        // some solids were twisted
} Assembly;

// Free the assembly's pool whether or not this succeeds.
aug_status assemble(const Scene *scene, MeshSupply supply, const Notes *notes, Assembly *assembly,
                    aug_error *error);

double body_mass(const Scene *scene, const Assembly *assembly, int32_t body);
Box body_box(const Assembly *assembly, int32_t body);
int32_t body_of_element(const Assembly *assembly, int32_t element);
int32_t body_of_node(const Assembly *assembly, int32_t node);

// All of a scene's bodies in place, as one mesh in the user's order.
#pragma once

#include "scene/scene.h"

typedef LIST(int32_t) NodeList;

typedef struct {
  int32_t body;
  const PressureLoad *pressure;
  NodeList nodes;
} PressedNodes;

typedef struct {
  Pool pool;
  int32_t body_count, node_count, element_count;
  int32_t *first_node, *first_element; // [bodies + 1] a shared node is the first body's

  Vec3 *position, *velocity; // [nodes] at the start
  double *mass;              // [nodes] a quarter of each of its tets
  uint8_t *fixed;            // [nodes] as in Model.fixed
  Curve (*drive)[3];         // [nodes] by axis; NULL if the scene has no curves
  LIST(PressedNodes) pressed;
  int64_t *node_number;    // [nodes] the user's, within the body's mesh
  Tet *tet;                // [elements]
  int64_t *element_number; // [elements]

  int64_t solids_read[SOLID_SHAPES][MAX_SOLID_NODES + 1]; // in all the meshes, each counted once
} Assembly;

// Meshes that stand in for the files of their names.
typedef struct {
  const aug_mesh *at;
  size_t count;
} GivenMeshes;

// Free the assembly's pool whether or not this succeeds.
aug_status assemble(const Scene *scene, GivenMeshes given, const aug_options *options,
                    Assembly *assembly, aug_error *error);

Box body_box(const Assembly *assembly, int32_t body);
int32_t body_of_element(const Assembly *assembly, int32_t element);
int32_t body_of_node(const Assembly *assembly, int32_t node);

// Tells the user what reading a mesh has changed.
void note_mesh(const aug_options *options, const char *path, const Mesh *mesh);

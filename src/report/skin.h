// The faces that the report draws: those that are on the surface in any frame that it shows.
#pragma once

#include "mesh/mesh.h"

typedef struct {
  int32_t vertex[3];
  int32_t element;
  uint8_t first, end; // the shown frames in which it is exposed
} SkinFace;

typedef struct {
  LIST(SkinFace) face;
  LIST(int32_t) node; // of each vertex
  size_t full_count;  // of faces, before any thinning
} Skin;

typedef struct {
  int32_t node_count, element_count;
  Vec3 *position; // [nodes] at rest
  Connectivity elements;
  int32_t *body;     // [elements]
  uint8_t *lifetime; // [elements] the shown frames before it erodes
  uint8_t frames;    // that are shown
} Solids;

// If there are more than `most_faces`, nearby vertices are merged.
aug_status find_skin(const Solids *solids, size_t most_faces, Pool *pool, Skin *skin,
                     aug_error *error);

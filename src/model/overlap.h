// Bodies that start inside one another.
#pragma once

#include "order.h"
#include "surface.h"

typedef struct {
  int32_t body[2]; // the same twice for two pieces of one body
  Vec3 where;
  double depth; // there, which is the greatest
  bool deep;    // beyond what contact sees by itself
} Overlap;

typedef LIST(Overlap) Overlaps;

// The deepest place for each pair of bodies, up to a hundred pairs. Bodies that only touch are not
// listed.
aug_status find_overlaps(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                         const Surface *surface, const int32_t *node_piece, const Model *model,
                         Pool *pool, Overlaps *overlaps, aug_error *error);

// The faces of the surface that a load or a side of a tie selects.
#pragma once

#include "order.h"
#include "surface.h"

typedef struct {
  const Assembly *assembly;
  const Ordering *ordering;
  const Surface *surface;
  Pool *pool;
  Lookup by_third_node;  // the faces; empty until it is needed
  int32_t *first_face;   // [nodes + 1] the faces are in order of their lowest nodes
  int32_t *chosen, mark; // [nodes] the latest selection that had each
} FaceChooser;

aug_status open_chooser(FaceChooser *chooser, const Assembly *a, const Ordering *ordering,
                        const Surface *surface, Pool *pool, aug_error *error);

// Adds the body's faces whose nodes are all selected, and which lie in a face that the selection
// lists, if it lists any, and the halves of faces that it lists. `inner`, unless it is NULL, counts
// the listed ones that are inside.
aug_status choose_faces(FaceChooser *chooser, const Selected *selected, int32_t body, Pool *pool,
                        Surface *faces, int32_t *inner, aug_error *error);

#define NO_WHOLE_FACE "this selects no whole face of the body's surface"

// A tree of boxes around some faces, which finds those that are near a place.
#pragma once

#include "math/facet.h"
#include "surface.h"

typedef struct {
  Face face;
  FacetShape shape;
  Box box;
  double size;
  int32_t listed; // its place in the surface
} TreeFace;

// The faces are along a space-filling curve, so halving their list gives a good tree.
typedef struct {
  TreeFace *face;
  size_t count;
  Box *box; // the root is 1, and the halves of branch b are 2b and 2b + 1
} FaceTree;

#define FACE_MARGIN 0.2 // of its size, by which the tree widens each face's box

aug_status plant_face_tree(const Vec3 *position, const Surface *faces, Pool *pool, FaceTree *tree,
                           aug_error *error);

// Adds the places in the tree, rising, of the faces whose widened boxes meet this one.
aug_status find_near_faces(const FaceTree *tree, Box box, Pool *pool, Places *near,
                           aug_error *error);

static inline Box widened(Box box, double margin) {
  return (Box){sub(box.min, all3(margin)), add(box.max, all3(margin))};
}

static inline bool boxes_meet(Box a, Box b) {
  return greatest(max3(sub(a.min, b.max), sub(b.min, a.max))) <= 0;
}

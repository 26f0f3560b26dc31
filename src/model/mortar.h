// The mortar integrals between two surfaces with unlike meshes.
#pragma once

#include "face_tree.h"

// Part of the weight that the link of one following node gives a node. The sum of a link's
// following weights is its area, and the sum of its leading ones is minus that.
typedef struct {
  int32_t link, node;
  double weight;
  bool leads;
  Vec3 normal; // of the follower, times the weight
} MortarTerm;

typedef LIST(MortarTerm) MortarTerms;

// Faces meet if they oppose each other within the gap, which if it is 0 goes with their size.
aug_status integrate_mortar(const Vec3 *position, const FaceTree *follower, const FaceTree *leader,
                            double gap, Pool *pool, MortarTerms *terms, aug_error *error);

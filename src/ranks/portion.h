// A rank's part of the model, cut from the whole.
#pragma once

#include "numbering.h"

// A face in the whole model's numbers, with particles in place of its nodes.
typedef struct {
  int32_t number; // -1 for a lone particle, which is then all three corners
  Face face;
} WholeFace;

// A face at one of the rank's own particles.
typedef struct {
  WholeFace whole;
  Face local; // by the numberings below
} HomeFace;

typedef struct {
  Pool pool;

  // Its particles are only its own, and it has no faces: ghosts.c adds the rest.
  Model model;

  // It copies the nodes of its elements and faces, their pressures, and the elements at its nodes.
  // The partial forces that it "copies" are those that it computes for other ranks' nodes.
  Numbering numbering[DOMAIN_COUNT];
  LIST(HomeFace) home;

  int32_t *sweep; // [clusters] those that have other ranks' nodes, and then the rest
  int32_t border_count;
} Portion;

// Free its pool whether or not this succeeds. It keeps nothing of the whole model's.
aug_status cut_portion(const Model *whole, const Partition *partition, Portion *portion,
                       aug_error *error);

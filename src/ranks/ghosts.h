// A rank's surface for contact: its own, and as ghosts the other ranks' that is near.
//
// Contact runs on all of it alike, and the owners then put their values in place of the ghosts'.
// Particles and faces keep the whole model's order. So two ranks that both compute a constraint do
// the same sums in the same order, agree on every bit, and between them conserve momentum.
#pragma once

#include "halo.h"
#include "portion.h"

enum { BY_NODE, BY_PARTICLE }; // views of the particles' halo

typedef struct {
  HaloMemory memory; // with the host's arrays of the surface
  HaloMemory former; // the last choice's, which the world may still use if this one failed
  Halo particles, flags;
} Ghosts;

// Chooses them anew, and moves the world to new arrays in `surface`. The ghosts' values have yet to
// be sent, and the workspace no longer fits.
aug_status choose_ghosts(const Portion *portion, const Partition *partition, Ghosts *ghosts,
                         Arena *surface, World *world, aug_error *error);

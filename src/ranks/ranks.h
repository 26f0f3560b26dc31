// What a solver on several ranks has besides. One on a single rank has none of it.
#pragma once

#include "ghosts.h"

typedef struct {
  Backend *backend;
  Portion portion;
  HaloMemory memory;
  Halo nodes, volumes, states, partials;
  const int32_t *sweep; // the portion's, in the backend's memory
  Ghosts ghosts;
  double *summed; // room for what all ranks add up in a step

  bool running;   // every rank's clock and backend were, when they last compared
  size_t carries; // likewise: the most that any particle has
  int64_t step;
  Traffic traffic;
  int64_t ghost_choices;
} Ranks;

// Close them whether or not this succeeds.
aug_status open_ranks(const Model *whole, const Partition *partition, Backend *backend,
                      Ranks *ranks, aug_error *error);
void close_ranks(Ranks *ranks);

// Fills all the copies from the ranks' own state, and chooses the ghosts.
aug_status refresh_copies(Ranks *ranks, const Partition *partition, Arena *surface, World *world,
                          aug_error *error);

// The points of a step at which ranks need each other, in its order.
typedef enum {
  SYNC_EROSION,  // of the elements at a rank's nodes
  SYNC_EXPOSURE, // what erosion has done to the ghosts
  SYNC_PARTIALS, // that other ranks' clusters give its nodes
  SYNC_PRESSURE, // at the nodes of its elements
  SYNC_SEND_FORCES,
  SYNC_TAKE_FORCES,
  SYNC_VECTOR, // these two in each of Lanczos's rounds
  SYNC_TALLY,
  SYNC_CLOCK,
  SYNC_BUNDLES, // the sums over rigid bodies' nodes
  SYNC_GAUGES,
  SYNC_TIES,       // the motion of all tied nodes
  SYNC_PREDICTION, // all that contact needs of the ghosts
  SYNC_PUSH,       // before an iteration of `patch`
  SYNC_FIELD,      // before a later one of `apic` or `pic`
  SYNC_VELOCITY,   // once it is final
} Sync;

void synchronize(Ranks *ranks, const World *world, Sync point);

// Whether `patch` needs the round of iterations that the world names. All ranks then know.
bool any_rank_unsettled(Ranks *ranks, const World *world);

// The world with only the clusters whose forces other ranks wait for, or with only the rest.
World border_of(const Ranks *ranks, const World *world);
World interior_of(const Ranks *ranks, const World *world);

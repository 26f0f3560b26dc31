// Finds the other ranks' faces and particles that are near this rank's.
//
// No rank sees the whole surface. Each marks the coarse cells that its own part covers, and shows
// them only to ranks whose bounding boxes are near. It then sends each what lies near their cells.
#pragma once

#include "portion.h"

// A face or a lone particle, and where its corners are now.
typedef struct {
  WholeFace whole;
  Vec3 corner[4]; // a triangle's last twice
  bool sent;      // by this rank, and not by another that also has it
} SurfaceItem;

typedef struct {
  size_t count;
  // False if the i-th is of no use to contact.
  bool (*get)(const void *context, size_t i, SurfaceItem *item);
  const void *context;
} SurfaceItems;

// Gives a message of WholeFaces from each rank.
aug_status exchange_nearby_faces(SurfaceItems items, double grid_size, Pool *pool, Message **near,
                                 aug_error *error);

// result.vtkhdf: the frames, as a transient VTKHDF unstructured grid.
#pragma once

#include "hdf.h"
#include "mesh/assembly.h"
#include "solver/results.h"

typedef struct {
  Hdf hdf;
  const Assembly *assembly;
  const Model *model;
  int frames;
} Snapshots;

aug_status open_snapshots(Snapshots *s, const char *path, const Scene *scene,
                          const Assembly *assembly, const Model *model, aug_error *error);

// The file is whole again when this returns.
aug_status write_snapshot(Snapshots *s, const Frame *frame, aug_error *error);
void close_snapshots(Snapshots *s);

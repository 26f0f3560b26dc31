// result.vtkhdf: the frames, as a transient VTKHDF unstructured grid.
#pragma once

#include "hdf.h"
#include "model/assembly.h"
#include "solver/results.h"

// The caller fills in the first three.
typedef struct {
  const Scene *scene;
  const Assembly *assembly;
  const Model *model;
  Hdf hdf;
  int frames;
  unsigned lacking; // a bit for each field that the release which began the file did not have
} Snapshots;

// Makes the draft of `path`, with no frames, for the caller to publish.
aug_status create_snapshots(Snapshots *s, const char *path, aug_error *error);

// Opens a file that has at least so many frames. Rewinding drops the later ones.
aug_status reopen_snapshots(Snapshots *s, const char *path, int frames, aug_error *error);
aug_status rewind_snapshots(Snapshots *s, int frames, aug_error *error);

// The file has the whole frame or none of it.
aug_status write_snapshot(Snapshots *s, const Frame *frame, aug_error *error);

// From now on the frames also survive the loss of the machine.
aug_status sync_snapshots(Snapshots *s, aug_error *error);
void close_snapshots(Snapshots *s);

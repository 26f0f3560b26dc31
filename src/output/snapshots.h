// result.vtkhdf: the frames, as a transient VTKHDF unstructured grid.
#pragma once

#include "fields.h"
#include "hdf.h"

// One dataset of the file.
typedef struct {
  char name[96];
  int columns;  // 0: it has one dimension
  int32_t rows; // in each frame, or in all if it is constant
  enum { DOUBLES, SINGLES, BYTES, INT32S, INT64S } type;
  bool constant;
  Row *row;              // gives its values; if NULL, it has one that is computed from these:
  int64_t first, stride; // its value in the first frame, and what each later one adds
  uint32_t checksum;     // of its values so far, as doubles
} ResultTable;

// The caller fills in the first three.
typedef struct {
  const Scene *scene;
  const Assembly *assembly;
  const Model *model;
  Hdf hdf;
  int frames;
  struct {
    ResultTable at[2 * FIELD_COUNT + 16];
    size_t count;
  } tables;
  int64_t earlier_checksum; // before the last frame
} Snapshots;

// Makes the draft of `path`, with no frames, for the caller to publish.
aug_status create_snapshots(Snapshots *s, const char *path, aug_error *error);

// Opens a file whose first `frames` have the `checksum`, unless that is UNKNOWN_CHECKSUM. Later
// frames get the fields that the file has. Rewinding drops those that follow the first `frames`.
aug_status reopen_snapshots(Snapshots *s, const char *path, int frames, int64_t checksum,
                            aug_error *error);
aug_status rewind_snapshots(Snapshots *s, int frames, aug_error *error);

// Of the mesh and the first `frames`, which are all or all but the last.
int64_t snapshots_checksum(const Snapshots *s, int frames);

// The file has the whole frame or none of it.
aug_status write_snapshot(Snapshots *s, const Frame *frame, aug_error *error);

// From now on the frames also survive the loss of the machine.
aug_status sync_snapshots(Snapshots *s, aug_error *error);
void close_snapshots(Snapshots *s);

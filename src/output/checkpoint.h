// checkpoint.h5: all that a run needs to go on. docs/checkpoints.md describes the file.
#pragma once

#include "hdf.h"
#include "history.h"
#include "migration.h"
#include "model/user_order.h"

// What a run has done, besides the state's arrays.
typedef struct {
  Clock clock;
  int32_t limiting_element; // in the assembly's order
  int32_t frames;
  int version; // of the checkpoint that this was read from
  HistoryMark history;
  double stepping_seconds, output_seconds;
} Progress;

// To write one: begin, add each array, and finish. The old one stays until the new one is whole.
aug_status begin_checkpoint(Hdf *h, const char *path, const Scene *scene, const json_t *identity,
                            const Progress *progress, aug_error *error);
aug_status write_array(Hdf *h, const UserOrder *user_order, const Array *array, const void *whole,
                       aug_error *error);

// With a `status` of failure, this only clears up, and returns that status.
aug_status finish_checkpoint(Hdf *h, aug_status status, aug_error *error);

// Checks its version, its checksum and its model. The progress's history must have its array.
aug_status open_checkpoint(Hdf *h, const char *path, const Scene *scene, const json_t *identity,
                           Progress *progress, aug_error *error);

// Leaves `old->at` as it is unless the file is of version 1 or 2.
aug_status read_old_elements(Hdf *h, const UserOrder *user_order, Pool *pool, OldElements *old,
                             aug_error *error);

// An array that the file lacks comes from the old elements, or else reads as zeros.
aug_status read_array(Hdf *h, const UserOrder *user_order, const Array *array,
                      const OldElements *old, void *whole, aug_error *error);

// -1 if it cannot be read.
int64_t checkpoint_nodes(const char *path);

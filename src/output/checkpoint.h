// checkpoint.h5: all that a run needs to go on. docs/checkpoints.md describes the file.
#pragma once

#include "hdf.h"
#include "history.h"
#include "model/arrays.h"
#include "model/user_order.h"

// What a run has done, besides the state's arrays.
typedef struct {
  Clock clock;
  int32_t limiting_element; // in the assembly's order
  int32_t frames;
  int64_t frames_checksum; // or UNKNOWN_CHECKSUM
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

// One that is open for reading.
typedef struct {
  Hdf file;
  int version;
  json_t *model; // its identity
  Pool pool;
  Places grip_row; // the file's row for each of the model's grips or -1, and then their count
  bool reweighed;  // the scene gives the file's weights in another way, so `grip_row` is needed

  // Whether a file of that version may lack a dataset; or with a `member`, that part of its
  // records.
  bool (*may_lack)(int version, const char *dataset, const char *member);
} Checkpoint;

// Checks its version and its checksum. Close it whether or not this succeeds.
aug_status open_checkpoint(Checkpoint *c, const char *path, aug_error *error);
void close_checkpoint(Checkpoint *c);

// Each refuses what is missing or misshapen. What the file may lack is left as it is.
aug_status read_records(Checkpoint *c, const char *dataset, const StoredMember *form, size_t size,
                        int64_t count, void *records, aug_error *error);
aug_status read_progress(Checkpoint *c, const Scene *scene, Progress *progress, aug_error *error);

typedef struct {
  char text[64];
} DatasetName;

DatasetName dataset_of(const Array *array);

// From an array's records as the file has them, in the user's order, to the solver's whole array.
void place_records(const UserOrder *user_order, const Array *array, const void *stored,
                   void *whole);

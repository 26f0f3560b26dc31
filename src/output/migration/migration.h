// All that is known of the files of earlier versions. The rest of the code reads only today's, and
// passes what it has read through here.
#pragma once

#include "output/checkpoint.h"
#include "solver/solver.h"

// Rewrites the checkpoint's model as today's code would describe it, with today's defaults for the
// keys that it lacks. Its checksums stay those of its version.
aug_status migrate_model(Checkpoint *c, const Scene *scene, const Assembly *assembly,
                         bool from_deck, aug_error *error);

// For that. An old mesh's checksum has the places of its drives among the scene's curves, which
// move when weights are given in another way. One that fits the stored scene becomes today's.
void renumber_drives(const Scene *stored, const Scene *today, const Assembly *a, json_t *model);

// After that: refuses a model that is not the checkpoint's, and says what has changed.
aug_status require_checkpoints_model(Checkpoint *c, const Scene *scene, const Assembly *assembly,
                                     aug_error *error);

// A run goes on as it began. The first gives the values that it has from former defaults, in the
// shape of a scene, or NULL if it has none. The second tells if twisted solids had no centres.
json_t *former_defaults(const Checkpoint *c, const Scene *scene);
bool lacks_centres(Checkpoint *c, const Assembly *assembly);

// For Checkpoint.may_lack.
bool version_lacks(int version, const char *dataset, const char *member);

// Reads an array's records for the model's `count` items, which may not be those of the file.
aug_status read_items(Checkpoint *c, const Array *array, int32_t count, void *records,
                      aug_error *error);

// Brings an array's records up to date, once they hold what the file has, in the user's order.
typedef aug_status Conversion(Checkpoint *c, const Solver *solver, const Array *array,
                              void *records, aug_error *error);
Conversion migrate_array;

void migrate_progress(const Checkpoint *c, const Scene *scene, Progress *progress);

// On every rank, once the solver has the arrays and the clock.
aug_status migrate_state(Solver *solver, int version, aug_error *error);

// Checks what it can of a history whose mark has no checksum.
aug_status check_old_history(const char *path, const HistoryMark *mark, aug_error *error);

// Earlier runs, which are set aside in numbered folders within a run's own, such as finished-2.
#pragma once

#include "folder.h"
#include "support/notes.h"

#define FINISHED_RUNS "finished"
#define UNFINISHED_RUNS "unfinished"
#define EDITED_FILES "edited"

// Makes the folder of this `kind` that follows the last one, and names it in `aside`.
aug_status new_aside(Folder *folder, const char *kind, const char **aside, aug_error *error);

// These keep reruns from filling the disk. Each removes only runs of the scene that `origin` names,
// which nobody has edited or is using, and says so.

// Keeps the latest unfinished run, and the two others that took the most steps.
void prune_unfinished(const Folder *folder, const json_t *origin, const Notes *notes);

// Once a run has finished, keeps only the latest finished one whose model was different.
void prune_finished(const Folder *folder, const json_t *origin, const Notes *notes);

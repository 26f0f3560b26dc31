// The state of a run whose scene gives its weights by other loads than it began with.
#pragma once

#include "migration.h"

// Fills Checkpoint.grip_row.
aug_status find_grip_rows(Checkpoint *c, const Scene *stored, const Scene *today, const Assembly *a,
                          aug_error *error);

void restate_gravity(const Scene *scene, Clock *clock);

// What a checkpoint knows of the model that it belongs to.
#pragma once

#include "model/assembly.h"

// The scene without what a resumed run may change, and with a checksum in place of each mesh.
json_t *model_identity(const Scene *scene, const Assembly *assembly);

// Refuses an identity that is not the saved one, and says what has changed.
aug_status require_same_model(const json_t *saved, const json_t *now, const char *checkpoint,
                              aug_error *error);

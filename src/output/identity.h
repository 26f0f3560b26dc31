// What a checkpoint knows of the model that it belongs to.
#pragma once

#include "model/assembly.h"

// The scene without what a resumed run may change, and with a checksum in place of each mesh.
json_t *model_identity(const Scene *scene, const Assembly *assembly);

// Refuses an identity that is not the other one, and lists what has changed after the `refusal`.
aug_status require_same_model(const json_t *other, const json_t *own, Place place,
                              const char *refusal, aug_error *error);

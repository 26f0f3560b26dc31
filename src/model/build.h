// Builds the constant model, in host memory, from a scene and its assembly.
#pragma once

#include "model.h"

// The sorter may be NULL. Free the host model's pools whether or not this succeeds.
aug_status build_model(const Scene *scene, const Assembly *assembly, Backend *sorter,
                       int32_t cluster_size, bool on_ranks, HostModel *host, aug_error *error);

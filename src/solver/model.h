// Builds the constant model, in host memory, from a scene and its assembly.
#pragma once

#include "mesh/overlap.h"

typedef struct {
  Pool pool;
  Model model;
  double stable_step;      // at the start
  int32_t fastest_element; // that sets it, in the assembly's order
  Overlaps overlaps;       // at the start
} HostModel;

// Free the host model's pool whether or not this succeeds.
aug_status build_model(const Scene *scene, const Assembly *assembly, int32_t cluster_size,
                       HostModel *host, aug_error *error);

// Its stages. Each fills its own arrays of the model.
aug_status build_clusters(const Assembly *assembly, const Ordering *ordering, int32_t cluster_size,
                          HostModel *host, aug_error *error);
aug_status build_particles(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                           HostModel *host, aug_error *error);
aug_status build_pieces(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                        const Surface *surface, const int32_t *node_piece, HostModel *host,
                        aug_error *error);

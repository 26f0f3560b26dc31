// Meshes and models in JSON, for `augury check` and the summary.
#pragma once

#include "model/model.h"

json_t *describe_mesh(const Mesh *mesh);
json_t *describe_assembly(const Scene *scene, const Assembly *assembly);
json_t *describe_element(const Scene *scene, const Assembly *assembly, int32_t element);
json_t *describe_contact(const Model *model);
json_t *describe_ties(const Scene *scene, const TieReport *reports);
json_t *describe_overlaps(const Scene *scene, const Overlaps *overlaps);

// Null if it is not known where surfaces overlapped most.
json_t *describe_planes(const Scene *scene, const HostModel *host);
json_t *describe_deepest(const Scene *scene, const Assembly *assembly,
                         const DeepestOverlap *deepest);

// Shares `total` out among the phases of a step, in proportion to their `seconds`.
json_t *describe_phases(const double *seconds, double total);

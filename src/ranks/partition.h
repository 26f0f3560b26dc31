// Who owns what. Each rank has a run of the clusters, and so a stretch of the space-filling curve.
// A node belongs to the first cluster that uses it, which makes everything else a run too.
// Faces have no owner: each rank takes those that it needs when it chooses its ghosts.
#pragma once

#include "communicator.h"
#include "math/range.h"
#include "model/arrays.h"

typedef struct {
  int32_t *first[DOMAIN_COUNT]; // [ranks + 1] in the whole model, for a domain that is divided
  int32_t total[DOMAIN_COUNT];
} Partition;

// Small enough that each rank has several, and at most the backend's.
int32_t cluster_size_for(int32_t elements, int32_t largest);

aug_status find_partition(const Model *whole, Pool *pool, Partition *partition, aug_error *error);

static inline Range owned(const Partition *p, Domain domain) {
  if (!is_divided(domain)) return (Range){0, p->total[domain]};
  return (Range){p->first[domain][comm()->rank], p->first[domain][comm()->rank + 1]};
}

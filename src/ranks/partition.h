// Who owns what. Each rank has a run of the clusters, and so a stretch of the space-filling curve.
// A node belongs to the first cluster that uses it, which makes everything else a run too.
#pragma once

#include "communicator.h"
#include "model/lasting.h"

enum { PER_CLUSTER = DOMAINS, PER_ELEMENT, PER_PARTIAL, OWNED_KINDS };

typedef struct {
  int32_t *first[OWNED_KINDS]; // [ranks + 1] in the whole model; a Domain is also a kind
} Partition;

// Small enough that each rank has several, and at most the backend's.
int32_t cluster_size_for(int32_t elements, int32_t largest);

aug_status find_partition(const Model *whole, Pool *pool, Partition *partition, aug_error *error);

static inline Range owned(const Partition *p, int kind) {
  return (Range){p->first[kind][comm()->rank], p->first[kind][comm()->rank + 1]};
}

static inline int32_t length(Range s) { return s.end - s.first; }
static inline bool is_within(Range s, int32_t i) { return i >= s.first && i < s.end; }

// The solver's order, in which neighbours in space are neighbours in memory.
#pragma once

#include "assembly.h"
#include "support/sort.h"

// A backend's sort, which may decline.
typedef bool Sorter(Keyed *items, size_t count);

typedef struct {
  int32_t *element_origin; // [elements] place in the assembly
  int32_t *node_origin;    // [nodes]
  Tet *tet;                // [elements] in the new order, with the new node numbers
  Vec3 *position;          // [nodes] in the new order
} Ordering;

// Each body's elements follow a Hilbert curve, and nodes come in the order that elements first use
// them. The origins go in `pool`, and the rest in `scratch`. The sorter may be NULL.
aug_status order_assembly(const Assembly *assembly, Sorter *sorter, Pool *pool, Pool *scratch,
                          Ordering *ordering, aug_error *error);

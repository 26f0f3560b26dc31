// Places in a lattice.
#pragma once

#include "portable.h"

typedef struct {
  int32_t x, y, z;
} Int3;

INLINE Int3 int3_of(int32_t x, int32_t y, int32_t z) {
  Int3 i = {x, y, z};
  return i;
}

INLINE Int3 int3_add(Int3 a, Int3 b) { return int3_of(a.x + b.x, a.y + b.y, a.z + b.z); }
INLINE bool int3_equal(Int3 a, Int3 b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

// Between a place in a cube of `side`³ and its index, with z running fastest.
INLINE int32_t flatten(Int3 i, int side) { return (i.x * side + i.y) * side + i.z; }
INLINE Int3 unflatten(int32_t i, int side) {
  return int3_of(i / (side * side), i / side % side, i % side);
}

// Disjoint sets of places, in which each place's parent is below it, or is itself at a root.
#pragma once

#include <stdint.h>

static inline void plant_forest(int32_t *parent, int32_t count) {
  for (int32_t i = 0; i < count; i++) parent[i] = i;
}

static inline int32_t root_of(int32_t *parent, int32_t place) {
  for (; parent[place] != place; place = parent[place]) parent[place] = parent[parent[place]];
  return place;
}

// Returns the root of both.
static inline int32_t unite(int32_t *parent, int32_t a, int32_t b) {
  a = root_of(parent, a), b = root_of(parent, b);
  return parent[a > b ? a : b] = a < b ? a : b;
}

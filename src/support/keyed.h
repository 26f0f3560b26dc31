// An item to be sorted, on the host or on a GPU.
#pragma once

#include <stdint.h>

typedef struct Keyed {
  uint64_t key;
  int32_t item;
} Keyed;

// The numbers below `count`, by their keys and then in order. Those whose key is k are listed from
// item[start[k]] to item[start[k + 1]], and those whose key is `groups` are in no list.
typedef struct Grouping {
  const int32_t *key;
  int32_t count, groups;
  int32_t *start, *item;
} Grouping;

// An item to be sorted, on the host or on a GPU.
#pragma once

#include <stdint.h>

typedef struct Keyed {
  uint64_t key;
  int32_t item;
} Keyed;

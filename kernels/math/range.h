// Runs of consecutive indices.
#pragma once

#include "portable.h"

typedef struct {
  int32_t first, end;
} Range;

#define FOR_EACH(i, range) for (int32_t i = (range).first, i##_end = (range).end; i < i##_end; i++)

INLINE int32_t length(Range s) { return s.end - s.first; }
INLINE bool is_within(Range s, int32_t i) { return i >= s.first && i < s.end; }

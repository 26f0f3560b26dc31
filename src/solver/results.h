// What the solver hands to output.
#pragma once

#include "step/frame.h"
#include "step/sums.h"

// The history rows that the latest call made.
typedef struct {
  int32_t count, width;
  RowStamp *stamp; // [count]
  Sums *sums;      // [count, width]
} Rows;

// The fields at a whole step, in the user's order.
typedef struct {
  double time;
  FrameArrays of;
} Frame;

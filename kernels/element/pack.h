// Elements side by side in memory. Spare lanes at the end of a body repeat its last element.
#pragma once

#include "math/portable.h"

enum { PACK = 32 }; // one warp, or several SIMD registers

typedef struct CornerPack {
  uint16_t slot[4][PACK]; // of the element's cluster, counted from its first
} CornerPack;

// Rest shapes, in their cluster's unit of length.
typedef struct ShapePack {
  double metric[6][PACK], volume[PACK];
} ShapePack;

typedef struct SingleShapePack {
  float metric[6][PACK], volume[PACK];
} SingleShapePack;

// The RestShape in one lane of either kind.
#define PACKED_SHAPE(pack, lane)                                                                   \
  {                                                                                                \
    {(pack).metric[0][lane], (pack).metric[1][lane], (pack).metric[2][lane],                       \
     (pack).metric[3][lane], (pack).metric[4][lane], (pack).metric[5][lane]},                      \
        (pack).volume[lane]                                                                        \
  }

// What a cluster's elements give besides forces.
typedef struct {
  double energy, frequency2;
  int32_t fastest; // counted from the cluster's first element
} ClusterTotals;

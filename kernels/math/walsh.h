// Between a hex's corners and its modes, which is a Walsh transform. It is always in double.
#pragma once

#include "hex.h"
#include "vec4.h"

// Corners go round the bottom face and then round the top. This gives a bit for each of ξ, η and ζ
// that is 1 at a corner.
INLINE int corner_bits(int corner) { return corner ^ (corner >> 1 & 1); }

// The i-th vector of a Modes has a bit for each of ξ, η and ζ that it is multiplied by.
enum { MODES = 7 };
INLINE int mode_bits(int i) { return 0x7356421 >> 4 * i & 7; }

INLINE void corners_to_modes(const Vec4 corner[8], Vec4 mode[MODES]) {
  Vec4 q[8];
  UNROLL
  for (int c = 0; c < 8; c++) q[corner_bits(c)] = corner[c];
  UNROLL
  for (int bit = 1; bit < 8; bit *= 2) {
    UNROLL
    for (int i = 0; i < 8; i++) {
      if (i & bit) continue;
      const Vec4 low = q[i], high = q[i | bit];
      q[i] = low + high, q[i | bit] = high - low;
    }
  }
  UNROLL
  for (int i = 0; i < MODES; i++) mode[i] = 0.25 * q[mode_bits(i)];
}

// The transpose, for forces. Each corner also gets `each`.
INLINE void modes_to_corners(const Vec4 mode[MODES], Vec4 each, Vec4 corner[8]) {
  Vec4 q[8];
  q[0] = each;
  UNROLL
  for (int i = 0; i < MODES; i++) q[mode_bits(i)] = 0.25 * mode[i];
  UNROLL
  for (int bit = 1; bit < 8; bit *= 2) {
    UNROLL
    for (int i = 0; i < 8; i++) {
      if (i & bit) continue;
      const Vec4 mean = q[i], slope = q[i | bit];
      q[i] = mean - slope, q[i | bit] = mean + slope;
    }
  }
  UNROLL
  for (int c = 0; c < 8; c++) corner[c] = q[corner_bits(c)];
}

INLINE Modes hex_modes(const Vec4 corner[8]) {
  Vec4 q[MODES];
  corners_to_modes(corner, q);
  Modes m = {mat3(vector_part(q[0]), vector_part(q[1]), vector_part(q[2])),
             mat3(vector_part(q[3]), vector_part(q[4]), vector_part(q[5])), vector_part(q[6])};
  return m;
}

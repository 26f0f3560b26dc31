// A natural logarithm without branches or tables, so that loops which call it vectorise.
#pragma once

#include "portable.h"

// For positive, normal x, to 2 units in the last place.
//
// Write x = 2^k m with m in [1/√2, √2). Then ln m = 2 atanh s with s = (m - 1)/(m + 1), and
// s² < 0.0295 lets ten terms of 2 (s + s³/3 + s⁵/5 + ...) reach double precision.
INLINE double logarithm(double x) {
  const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
  const uint64_t two_to_52 = 0x4330000000000000;
  uint64_t biased = (bits_of(x) + (one - root_half)) >> 52; // k + 1023
  double m = from_bits(bits_of(x) - (biased << 52) + one);
  double k = from_bits(two_to_52 | biased) - (0x1p52 + 1023); // AVX2 cannot convert an int64
  double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
  double series =
      (2. / 3 + z * (2. / 5)) + z2 * (2. / 7 + z * (2. / 9)) +
      z4 * ((2. / 11 + z * (2. / 13)) + z2 * (2. / 15 + z * (2. / 17)) + z4 * (2. / 19));
  return k * 0.693147180559945309417 + (2 * s + s * z * series);
}

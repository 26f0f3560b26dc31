// A natural logarithm without branches or tables, so that loops which call it vectorise.
#ifndef LOGARITHM_H
#define LOGARITHM_H

#include "real.h"

// For positive, normal x, to 2 units in the last place.
//
// Write x = 2^k m with m in [1/√2, √2). Then ln m = 2 atanh s with s = (m - 1)/(m + 1), and
// s² < 0.0295 lets 2 (s + s³/3 + s⁵/5 + ...) reach a float in five terms and a double in ten.
INLINE Real logarithm(Real x) {
#ifdef SINGLE
  const uint32_t root_half = 0x3f3504f3;
  uint32_t bits;
  memcpy(&bits, &x, sizeof bits);
  int32_t exponent = (int32_t)(bits - root_half) >> 23;
  uint32_t reduced = bits - ((uint32_t)exponent << 23);
  float m, k = (float)exponent;
  memcpy(&m, &reduced, sizeof m);
#else
  const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
  const uint64_t two_to_52 = 0x4330000000000000;
  uint64_t biased = (bits_of(x) + (one - root_half)) >> 52; // k + 1023
  double m = from_bits(bits_of(x) - (biased << 52) + one);
  double k = from_bits(two_to_52 | biased) - (0x1p52 + 1023); // AVX2 cannot convert an int64
#endif
  const Real two = 2;
  Real s = (m - 1) / (m + 1), z = s * s, z2 = z * z;
  Real series = (two / 3 + z * (two / 5)) + z2 * (two / 7 + z * (two / 9));
#ifndef SINGLE
  Real z4 = z2 * z2;
  series += z4 * ((2. / 11 + z * (2. / 13)) + z2 * (2. / 15 + z * (2. / 17)) + z4 * (2. / 19));
#endif
  return k * (Real)0.693147180559945309417 + s * (2 + z * series);
}

// ln(1 + x). A float would lose a small x in the sum, so what it loses is added at the slope there.
INLINE Real log_one_plus(Real x) {
  const Real sum = 1 + x;
#ifdef SINGLE
  return logarithm(sum) + (x - (sum - 1)) * rmax(2 - sum, 0);
#else
  return logarithm(sum);
#endif
}

#endif

// What the unit tests share.
#pragma once

#include "math/vec3.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define assert_near(actual, expected, tolerance)                                                   \
  do {                                                                                             \
    double got = (actual), wanted = (expected);                                                    \
    if (!(fabs(got - wanted) <= (tolerance)))                                                      \
      fail_msg("%s is %.17g, not %.17g within %g", #actual, got, wanted, (double)(tolerance));     \
  } while (0)

#define assert_near3(actual, expected, tolerance)                                                  \
  assert_near(norm(sub(actual, expected)), 0, tolerance)

// Uniform in [-1, 1), and the same in every run.
static inline double random_number(void) {
  static uint64_t state = 20261221;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (double)(state >> 11) * 0x1p-52 - 1;
}

static inline Vec3 random_vector(void) {
  double x = random_number(), y = random_number();
  return vec3(x, y, random_number());
}

static inline Mat3 random_matrix(void) {
  Vec3 x = random_vector(), y = random_vector();
  return mat3(x, y, random_vector());
}

// A vector and a scalar side by side, which a CPU holds in one register.
#pragma once

#include "vec3.h"

#ifdef __CUDACC__
struct alignas(32) Vec4 {
  double lane[4];
  __host__ __device__ double operator[](int i) const { return lane[i]; }
};
INLINE Vec4 operator+(Vec4 a, Vec4 b) {
  return {{a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]}};
}
INLINE Vec4 operator-(Vec4 a, Vec4 b) {
  return {{a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]}};
}
INLINE Vec4 operator*(double s, Vec4 a) { return {{s * a[0], s * a[1], s * a[2], s * a[3]}}; }
#else
#ifdef __AVX__
#include <immintrin.h>
#endif
typedef double Vec4 __attribute__((vector_size(32), aligned(32)));
typedef int64_t Vec4Mask __attribute__((vector_size(32)));
#endif

INLINE Vec4 vec4(Vec3 v, double s) {
  Vec4 q = {v.x, v.y, v.z, s};
  return q;
}

INLINE Vec4 zero4(void) { return vec4(zero3(), 0); }
INLINE Vec3 vector_part(Vec4 q) { return vec3((Real)q[0], (Real)q[1], (Real)q[2]); }

// The sum of the vectors, and the greater of the scalars.
INLINE Vec4 add_keeping_max(Vec4 a, Vec4 b) {
#if defined(__AVX__) && !defined(__CUDACC__)
  return _mm256_blend_pd(a + b, _mm256_max_pd(a, b), 8);
#else
  Vec4 sum = {a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] > b[3] ? a[3] : b[3]};
  return sum;
#endif
}

// A vector and a scalar side by side, which a CPU holds in one register.
#pragma once

#include "vec3.h"

#ifdef __CUDACC__
struct alignas(32) Quad {
  double lane[4];
  __host__ __device__ double operator[](int i) const { return lane[i]; }
};
INLINE Quad operator+(Quad a, Quad b) {
  return {{a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]}};
}
INLINE Quad operator*(double s, Quad a) { return {{s * a[0], s * a[1], s * a[2], s * a[3]}}; }
#else
typedef double Quad __attribute__((vector_size(32), aligned(32)));
#endif

INLINE Quad quad(Vec3 v, double s) {
  Quad q = {v.x, v.y, v.z, s};
  return q;
}

INLINE Quad zero4(void) { return quad(zero3(), 0); }
INLINE Vec3 vector_part(Quad q) { return vec3((Real)q[0], (Real)q[1], (Real)q[2]); }

// The numbers of elements and materials, which are doubles unless SINGLE is defined.
//
// Headers that serve both precisions have named guards, so that CUDA can read them a second time,
// and write constants that stay Real.
#ifndef REAL_H
#define REAL_H

#include "portable.h"

#ifdef SINGLE
#ifndef __CUDACC__
#include <tgmath.h>
#endif
typedef float Real;
#else
typedef double Real;
#endif

// Unlike fmin and fmax, these are single instructions that vectorise.
INLINE Real rmin(Real a, Real b) { return a < b ? a : b; }
INLINE Real rmax(Real a, Real b) { return a > b ? a : b; }
INLINE Real clamp(Real a, Real low, Real high) { return rmin(rmax(a, low), high); }
INLINE Real square(Real a) { return a * a; }

#endif

// The few things that C and CUDA spell differently.
#pragma once

#include <float.h>
#include <math.h>
#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

// INLINE functions run anywhere. DEVICE functions touch the backend's memory.
// clang-format off
#ifdef __CUDACC__
#define INLINE static __host__ __device__ __forceinline__
#define DEVICE static __device__ __forceinline__
#define ZERO {}
#else
#ifdef __OPTIMIZE__
#define INLINE static inline __attribute__((always_inline))
#else // a build for debugging keeps its calls, and compiles far sooner
#define INLINE static inline
#endif
#define DEVICE INLINE
#define ZERO {0}
#endif
// clang-format on

// A GPU must unroll a loop to keep its arrays in registers. A CPU has too few of them for some.
#if defined(__CUDA_ARCH__)
#define UNROLL _Pragma("unroll")
#define UNROLL_ON_GPU UNROLL
#elif defined(__CUDACC__)
#define UNROLL
#define UNROLL_ON_GPU
#else
#define UNROLL _Pragma("GCC unroll 32")
#define UNROLL_ON_GPU _Pragma("GCC unroll 1")
#endif

// A constant that is tuned for each.
#ifdef __CUDACC__
#define BY_BACKEND(cpu, gpu) (gpu)
#else
#define BY_BACKEND(cpu, gpu) (cpu)
#endif

// Declares a pointer from which to read a record. A GPU copies it to registers, and so waits for
// memory once and not for each member in turn.
#ifdef __CUDACC__
#define READ_WHOLE(Type, name, record) const Type name##_copy = (record), *name = &name##_copy
#else
#define READ_WHOLE(Type, name, record) const Type *name = &(record)
#endif

enum { WARP = 32 }; // a GPU's threads that run in step

#define PI 3.14159265358979323846

INLINE int32_t imin(int32_t a, int32_t b) { return a < b ? a : b; }
INLINE int32_t imax(int32_t a, int32_t b) { return a > b ? a : b; }

INLINE uint64_t bits_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

INLINE double from_bits(uint64_t bits) {
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

// Of bits that are not all zero.
DEVICE int lowest_bit(uint32_t bits) {
#ifdef __CUDACC__
  return __ffs((int)bits) - 1;
#else
  return __builtin_ctz(bits);
#endif
}

// Atomics are on integers only, and no result depends on which thread came first.
// Those that return a value return the old one.
#ifdef __CUDACC__
DEVICE int32_t atomic_add(int32_t *counter, int32_t count) { return atomicAdd(counter, count); }
DEVICE int32_t atomic_compare_swap(int32_t *slot, int32_t empty, int32_t value) {
  return atomicCAS(slot, empty, value);
}
DEVICE int32_t atomic_swap(int32_t *slot, int32_t value) { return atomicExch(slot, value); }
DEVICE int32_t atomic_or(int32_t *slot, int32_t bits) { return atomicOr(slot, bits); }
DEVICE void atomic_add64(uint64_t *sum, uint64_t value) {
  atomicAdd((unsigned long long *)sum, value);
}
DEVICE void atomic_min(int32_t *slot, int32_t value) { atomicMin(slot, value); }
DEVICE void atomic_max(uint64_t *slot, uint64_t value) {
  atomicMax((unsigned long long *)slot, value);
}
#else
DEVICE int32_t atomic_add(int32_t *counter, int32_t count) {
  return __atomic_fetch_add(counter, count, __ATOMIC_RELAXED);
}
DEVICE int32_t atomic_swap(int32_t *slot, int32_t value) {
  return __atomic_exchange_n(slot, value, __ATOMIC_RELAXED);
}
DEVICE int32_t atomic_or(int32_t *slot, int32_t bits) {
  return __atomic_fetch_or(slot, bits, __ATOMIC_RELAXED);
}
DEVICE void atomic_add64(uint64_t *sum, uint64_t value) {
  __atomic_fetch_add(sum, value, __ATOMIC_RELAXED);
}
#define PEEK(slot) __atomic_load_n(slot, __ATOMIC_RELAXED)
#define SWAP_IF(slot, seen, value)                                                                 \
  __atomic_compare_exchange_n(slot, &(seen), value, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED)
DEVICE int32_t atomic_compare_swap(int32_t *slot, int32_t empty, int32_t value) {
  int32_t seen = PEEK(slot);
  if (seen == empty) SWAP_IF(slot, seen, value);
  return seen;
}
DEVICE void atomic_min(int32_t *slot, int32_t value) {
  int32_t seen = PEEK(slot);
  while (value < seen && !SWAP_IF(slot, seen, value)) continue;
}
DEVICE void atomic_max(uint64_t *slot, uint64_t value) {
  uint64_t seen = PEEK(slot);
  while (value > seen && !SWAP_IF(slot, seen, value)) continue;
}
#endif

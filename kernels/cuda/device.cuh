// What the CUDA backend's files share.
#pragma once

#include "backend.h"

#include <cuda_runtime.h>
#include <stdio.h>

// A CornerOrder has the low byte of each corner's slot and place in `low`. Their two high bits are
// in two rows of bytes, so that a cluster with few slots need not read the first.
enum CornerIndex { SLOTS, PLACES };
static_assert(PLACE_BITS == 10, "four corners' high bits make a byte");

DEVICE uint8_t &high_bits(CornerOrder *order, CornerIndex which, int lane) {
  return reinterpret_cast<uint8_t *>(order->high)[which * PACK + lane];
}

struct CornerOrders {
  CornerOrder *order; // [packs]
  uint16_t *slot_end; // [slots] where the slot's run of its cluster's corners ends
};

// The phases of a step that is being timed, or whose times have yet to be read.
struct PhaseTimer {
  enum { MAX_MARKS = 64 };
  bool running;
  int marks;
  Phase phase[MAX_MARKS];
  cudaEvent_t event[MAX_MARKS];
};

enum { STREAM_FETCH = STREAM_SIDE + 1, STREAMS };

struct Cuda : Backend {
  int ordinal;                  // of its device
  cudaStream_t stream[STREAMS]; // by Stream
  cudaEvent_t forked, joined, fetched;
  PhaseTimer timer;
  int64_t steps;        // launched so far
  cudaGraphExec_t step; // null until the step has been captured
  int multiprocessors;
  int max_blocks; // enough to fill the device

  CornerOrders orders;
  void *sort_space;
  size_t sort_bytes;
};

// Every entry point begins with this. Each thread has a current device of its own, which the caller
// or another simulation may have changed. A failure shows in the call that follows.
inline Cuda *as_cuda(Backend *backend) {
  Cuda *cuda = static_cast<Cuda *>(backend);
  cudaSetDevice(cuda->ordinal);
  return cuda;
}

// Keeps the first failure.
inline bool succeeded(Cuda *cuda, cudaError_t error) {
  if (error != cudaSuccess && !cuda->failure[0])
    snprintf(cuda->failure, sizeof cuda->failure, "CUDA: %s", cudaGetErrorString(error));
  return !cuda->failure[0];
}

void enter_phase(Backend *backend, Phase phase);
void read_timer(Cuda *cuda); // once the main stream has finished
void free_timer(Cuda *cuda);

extern const SetUpTable SET_UP_ON_DEVICE;
void pack_records(Backend *backend, Packing packing);
void prepare_elements(Cuda *cuda, const World *w);
void prepare_sort(Cuda *cuda, const World *w);
void launch_rounds(Backend *backend, const World *w);
void launch_pass(Cuda *cuda, const World *w, Pass pass, cudaStream_t stream);

#define DECLARE_COOPERATIVE_PASS(name) void name(Cuda *cuda, const World *w, cudaStream_t stream);
COOPERATIVE_PASSES(DECLARE_COOPERATIVE_PASS)

// A kernel's first argument, read in place from constant memory.
#define WORLD_ARGUMENT const __grid_constant__ World world

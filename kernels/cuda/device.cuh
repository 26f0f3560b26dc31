// What the CUDA backend's files share.
#pragma once

#include "backend.h"

#include <cuda_runtime.h>

// An element's four places in its cluster's list of corners, which is in order of slot.
struct PackRanks {
  uint16_t rank[4][PACK];
};

struct Cuda : Backend {
  cudaStream_t stream[2]; // by Lane
  cudaEvent_t forked, joined;
  cudaGraphExec_t step; // null until the step has been captured
  int max_blocks;       // enough to fill the device

  PackRanks *ranks;   // [packs]
  uint16_t *slot_end; // [slots] where the slot's run of its cluster's corners ends
  void *sort_space;
  size_t sort_bytes;
};

// Keeps the first failure.
bool succeeded(Cuda *cuda, cudaError_t error);

void prepare_elements(Cuda *cuda, const World *w);
void prepare_sort(Cuda *cuda, const World *w);
void launch_pass(Cuda *cuda, const World *w, Pass pass, cudaStream_t stream);

#define DECLARE_TEAM_PASS(name) void name(Cuda *cuda, const World *w, cudaStream_t stream);
TEAM_PASSES(DECLARE_TEAM_PASS)

// A kernel's first argument, read in place from constant memory.
#define WORLD_ARGUMENT const __grid_constant__ World world

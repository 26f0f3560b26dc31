// The world's arrays in a backend's memory.
#pragma once

#include "backend.h"
#include "support/pool.h"

// Arrays that are freed together. Without a backend, it only counts their bytes.
typedef struct {
  Backend *backend;
  Pool pool;
  LIST(void *) arrays;
  size_t bytes;
  bool pinned; // they are on the host, for the backend to fetch into
  bool exhausted;
} Arena;

// Zeroed unless it is pinned. NULL, and the store exhausted, if there is no room.
void *reserve(Arena *arena, size_t bytes);

// A copy of a host array, or the array itself if the backend can use it where it is.
void *share(Arena *arena, void *host, size_t bytes);
void free_arena(Arena *arena);

// Points the world at the model's arrays, and at those that last from step to step, all zero.
void store_model(Arena *arena, const Model *host, World *world);

// The rest of both: the arrays that change in size when a rank chooses its ghosts.
void store_surface(Arena *arena, const Model *host, World *world);

// The arrays of a frame.
void store_frame(Arena *arena, const Model *model, Output *output);

// The arrays that contact fills anew in each step, for `world->grid.capacity`.
void store_workspace(Arena *arena, World *world);

// Enough for a surface that is spread as surfaces usually are.
Counts usual_capacity(const Model *model);

// All that the CPU or the CUDA backend would hold, with the usual capacity.
size_t predict_memory(const Model *model, bool cuda);

// The bytes that the elements and nodes must read and write in a step, if no cache kept any of them
// from one pass to the next.
size_t step_traffic(const Model *model);

// The world's arrays in a backend's memory.
#pragma once

#include "arena.h"
#include "arrays.h"

// Each points the world at one group of the table's arrays. Constant ones come from the `host`'s
// model, and the rest are zero.

// Those whose size is settled. This comes first.
void allocate_fixed(Arena *arena, const Model *host, World *world);

// Those whose size changes when a rank chooses its ghosts.
void allocate_surface(Arena *arena, const Model *host, World *world);

// Contact's workspace, for `world->grid.capacity`.
void allocate_workspace(Arena *arena, World *world);

// Enough for a surface that is spread as surfaces usually are.
Counts usual_capacity(const Model *model);

// All that the CPU or the CUDA backend would hold, with the usual capacity.
size_t predict_memory(const Model *model, bool cuda);

// The bytes that the elements and nodes must read and write in a step, if no cache kept any of them
// from one pass to the next.
size_t step_traffic(const Model *model);

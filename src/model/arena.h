// Arrays in a backend's memory that are freed together.
#pragma once

#include "backend.h"
#include "support/pool.h"

// Without a backend, it only counts their bytes.
typedef struct {
  Backend *backend;
  Pool pool;
  LIST(void *) arrays;
  size_t bytes;
  bool sparse; // much of its arrays may never be written
  bool pinned; // they are on the host, for the backend to fetch into
  bool exhausted;
} Arena;

// Zeroed unless it is pinned. NULL, and the arena exhausted, if there is no room.
void *reserve(Arena *arena, size_t bytes);

// A copy of a host array, or the array itself if the backend can use it where it is.
void *share(Arena *arena, void *host, size_t bytes);
void free_arena(Arena *arena);

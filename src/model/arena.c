// Allocates and frees an arena's arrays.
#include "arena.h"

static void release(const Arena *arena, void *array) {
  const BackendTable *table = arena->backend->table;
  (arena->pinned ? table->release_pinned : table->release)(arena->backend, array);
}

void *reserve(Arena *arena, size_t bytes) {
  arena->bytes += bytes;
  if (!arena->backend || arena->exhausted) return NULL;
  const BackendTable *table = arena->backend->table;
  void *array = (arena->pinned   ? table->allocate_pinned
                 : arena->sparse ? table->allocate_sparse
                                 : table->allocate)(arena->backend, bytes);
  if (array && PUSHED(&arena->pool, arena->arrays, array)) return array;
  release(arena, array);
  arena->exhausted = true;
  return NULL;
}

void *share(Arena *arena, void *host, size_t bytes) {
  if (arena->backend && arena->backend->table->shares_host_memory) return host;
  void *array = reserve(arena, bytes);
  if (array) arena->backend->table->upload(arena->backend, array, host, bytes);
  return array;
}

void free_arena(Arena *arena) {
  for (size_t i = 0; i < arena->arrays.count; i++) release(arena, arena->arrays.at[i]);
  pool_free(&arena->pool);
  *arena = (Arena){.backend = arena->backend, .sparse = arena->sparse, .pinned = arena->pinned};
}

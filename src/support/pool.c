// A pool is a list of blocks.
#include "pool.h"

#include "machine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Block {
  _Alignas(CACHE_LINE) struct Block *before;
  struct Block *after;
} Block;

static void *add_block(Pool *pool, size_t count, size_t size) {
  if (count > SIZE_MAX / 2 / size) return NULL;
  Block *block = machine_allocate(sizeof *block + count * size);
  if (!block) return NULL;
  *block = (Block){.before = pool->last};
  if (pool->last) pool->last->after = block;
  pool->last = block;
  return block + 1;
}

static void remove_block(Pool *pool, Block *block) {
  if (block->before) block->before->after = block->after;
  if (block->after) block->after->before = block->before;
  if (pool->last == block) pool->last = block->before;
  free(block);
}

void *pool_allocate(Pool *pool, size_t count, size_t size) {
  void *items = add_block(pool, count, size);
  return items ? memset(items, 0, count * size) : NULL;
}

char *pool_text(Pool *pool, const char *text, size_t length) {
  char *copy = pool_allocate(pool, length + 1, 1);
  return copy ? memcpy(copy, text, length) : NULL;
}

char *pool_printf(Pool *pool, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = NULL;
  int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  if (length < 0) return NULL;
  char *copy = pool_text(pool, text, (size_t)length);
  free(text);
  return copy;
}

bool pool_grow(Pool *pool, void *items, size_t *capacity, size_t size) {
  size_t wanted = *capacity ? 2 * *capacity : 4;
  void *old, *grown = add_block(pool, wanted, size);
  if (!grown) return false;
  memcpy(&old, items, sizeof old);
  if (old) {
    memcpy(grown, old, *capacity * size);
    remove_block(pool, (Block *)old - 1);
  }
  memcpy(items, &grown, sizeof grown);
  *capacity = wanted;
  return true;
}

void pool_free(Pool *pool) {
  for (Block *block = pool->last, *before; block; block = before) {
    before = block->before;
    free(block);
  }
  pool->last = NULL;
}

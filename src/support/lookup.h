// A hash table beside a list. It finds the places whose hash matches, and the caller compares them.
#pragma once

#include "pool.h"

typedef struct {
  uint32_t hash;
  int32_t earlier; // the place before it in its bucket, or -1
} LookupLink;

// All zero is an empty one.
typedef struct {
  LIST(LookupLink) link; // by place
  int32_t *latest;       // [link.capacity] in each bucket
} Lookup;

// Enters the list's next place. False if memory has run out.
bool lookup_add(Pool *pool, Lookup *lookup, uint32_t hash);

// The latest place with a hash, and the one before a place; or -1.
int32_t lookup_latest(const Lookup *lookup, uint32_t hash);
int32_t lookup_earlier(const Lookup *lookup, int32_t place);

#define FOR_MATCHES(place, lookup, hash)                                                           \
  for (int32_t place = lookup_latest(lookup, hash); place >= 0;                                    \
       place = lookup_earlier(lookup, place))

static inline uint64_t scramble(uint64_t number) {
  number *= 0x9e3779b97f4a7c15U;
  number = (number ^ number >> 32) * 0xd6e8feb86659fd93U;
  return number ^ number >> 32;
}

// Numbers that follow each other do so in memory too.
static inline uint32_t hash_number(int64_t number) {
  return (uint32_t)((uint64_t)number + scramble((uint64_t)number >> 6));
}

// The same in any letter case.
uint32_t hash_text(const char *text, size_t length);
uint32_t hash_name(const char *name);

// Chains of places, with a bucket for each place that there is room for.
#include "lookup.h"

#include <string.h>

static int32_t *bucket(const Lookup *l, uint32_t hash) {
  return &l->latest[hash & (l->link.capacity - 1)];
}

static void chain(Lookup *l, size_t place) {
  int32_t *latest = bucket(l, l->link.at[place].hash);
  l->link.at[place].earlier = *latest;
  *latest = (int32_t)place;
}

bool lookup_add(Pool *pool, Lookup *l, uint32_t hash) {
  if (l->link.count == l->link.capacity) {
    size_t buckets = l->link.capacity;
    if (!pool_grow(pool, &l->latest, &buckets, sizeof *l->latest) ||
        !pool_grow(pool, &l->link.at, &l->link.capacity, sizeof *l->link.at))
      return false;
    memset(l->latest, -1, buckets * sizeof *l->latest);
    for (size_t place = 0; place < l->link.count; place++) chain(l, place);
  }
  l->link.at[l->link.count].hash = hash;
  chain(l, l->link.count++);
  return true;
}

static int32_t matching(const Lookup *l, int32_t place, uint32_t hash) {
  while (place >= 0 && l->link.at[place].hash != hash) place = l->link.at[place].earlier;
  return place;
}

int32_t lookup_latest(const Lookup *l, uint32_t hash) {
  return l->link.count ? matching(l, *bucket(l, hash), hash) : -1;
}

int32_t lookup_earlier(const Lookup *l, int32_t place) {
  return matching(l, l->link.at[place].earlier, l->link.at[place].hash);
}

uint32_t hash_text(const char *text, size_t length) {
  enum { CASE_BIT = 'a' - 'A' };
  uint64_t hash = 0;
  for (size_t i = 0; i < length; i++) hash = scramble(hash + ((unsigned char)text[i] | CASE_BIT));
  return (uint32_t)hash;
}

uint32_t hash_name(const char *name) { return hash_text(name, strlen(name)); }

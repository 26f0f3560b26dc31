// Sorts by key, and groups by bucket.
#include "sort.h"

#include <stdlib.h>

static int compare_keyed(const void *left, const void *right) {
  const Keyed *a = left, *b = right;
  if (a->key != b->key) return a->key < b->key ? -1 : 1;
  return (a->item > b->item) - (a->item < b->item);
}

void sort_keyed(Keyed *items, size_t count) {
  if (count) qsort(items, count, sizeof *items, compare_keyed);
}

void open_buckets(int32_t *start, int32_t buckets) {
  for (int32_t bucket = 0, total = 0; bucket < buckets; bucket++) {
    int32_t count = start[bucket + 1];
    start[bucket + 1] = total;
    total += count;
  }
}

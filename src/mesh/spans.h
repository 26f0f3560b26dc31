// Runs of node or element numbers, of which sets are made.
#pragma once

#include "support/pool.h"

// The nodes or elements with the numbers first, first + step, ... last, where those exist.
enum { SPAN_OF_NODES = -1, SPAN_OF_SOLIDS = 0, SPAN_OF_FREE_SIDES = 7 };
typedef struct {
  int64_t first, last, step;
  int of; // or a side of the solids, from 1
} Span;

typedef LIST(Span) Spans;

// Sorts them, and joins those that overlap or follow each other.
void unite_spans(Spans *spans);

// The numbers that some items have.
typedef LIST(int64_t) Numbers;
void sort_numbers(Numbers *numbers);

// The numbers that a span may have in common with sorted ones: its own, or those between its ends
// if they are fewer. So neither a wide span nor many narrow ones take long.
typedef struct {
  Span span;
  const int64_t *listed; // NULL if it walks the span's own
  size_t count, next;
  int64_t number;
} SpanWalk;

SpanWalk walk_span(Span span, const Numbers *sorted);
bool next_in_span(SpanWalk *walk);

#define FOR_SPAN(walk, span, sorted)                                                               \
  for (SpanWalk walk = walk_span(span, &(sorted)); next_in_span(&(walk));)

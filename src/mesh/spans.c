// Merges spans of numbers, and walks through them.
#include "spans.h"

#include <stdlib.h>

static int order(int64_t a, int64_t b) { return (a > b) - (a < b); }

// Only spans of one kind, step and remainder can be joined.
static int compare_series(const Span *a, const Span *b) {
  if (a->of != b->of) return order(a->of, b->of);
  if (a->step != b->step) return order(a->step, b->step);
  return order(a->first % a->step, b->first % b->step);
}

static int compare_spans(const void *left, const void *right) {
  const Span *a = left, *b = right;
  const int series = compare_series(a, b);
  return series ? series : order(a->first, b->first);
}

static bool is_empty(Span s) { return s.first < 0 || s.last < s.first; }

void unite_spans(Spans *spans) {
  size_t kept = 0;
  bool sorted = true;
  FOR_ITEMS (s, *spans) {
    if (s->step < 1) s->step = 1;
    sorted = sorted && (s == spans->at || compare_spans(s - 1, s) <= 0);
  }
  if (!sorted) qsort(spans->at, spans->count, sizeof *spans->at, compare_spans);
  FOR_ITEMS (s, *spans) {
    if (is_empty(*s)) continue;
    Span *last = kept ? &spans->at[kept - 1] : NULL;
    if (!last || compare_series(last, s) || s->first - last->last > s->step)
      spans->at[kept++] = *s;
    else if (s->last > last->last)
      last->last = s->last;
  }
  spans->count = kept;
}

static int compare_numbers(const void *a, const void *b) {
  return order(*(const int64_t *)a, *(const int64_t *)b);
}

void sort_numbers(Numbers *numbers) {
  size_t sorted = 1;
  while (sorted < numbers->count && numbers->at[sorted - 1] <= numbers->at[sorted]) sorted++;
  if (sorted < numbers->count)
    qsort(numbers->at, numbers->count, sizeof *numbers->at, compare_numbers);
}

static size_t count_up_to(const Numbers *sorted, int64_t number) {
  size_t low = 0;
  for (size_t high = sorted->count; low < high;) {
    const size_t middle = (low + high) / 2;
    if (sorted->at[middle] <= number)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

SpanWalk walk_span(Span s, const Numbers *sorted) {
  if (s.step < 1) s.step = 1;
  if (is_empty(s) || !sorted->count) return (SpanWalk){s};
  if (s.first == s.last) return (SpanWalk){s, .count = 1};
  const size_t own = (size_t)((s.last - s.first) / s.step) + 1;
  const size_t before = count_up_to(sorted, s.first - 1),
               listed = count_up_to(sorted, s.last) - before;
  return own < listed ? (SpanWalk){s, .count = own} : (SpanWalk){s, &sorted->at[before], listed};
}

bool next_in_span(SpanWalk *w) {
  while (w->next < w->count) {
    w->number = w->listed ? w->listed[w->next] : w->span.first + (int64_t)w->next * w->span.step;
    w->next++;
    if ((w->number - w->span.first) % w->span.step == 0) return true;
  }
  return false;
}

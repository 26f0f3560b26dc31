// An OpenMP loop for each pass over items. No item's result depends on the thread that ran it.
#include "loops.h"
#include "prefetch.h"

// Each thread works from its own copy of the world, whose pointers can then stay in registers.
#define DEFINE_LOOP(name, size)                                                                    \
  static void name##_range(World world, int32_t begin, int32_t end) {                              \
    const int32_t lead = prefetch_distance(PASS_##name);                                           \
    for (int32_t item = begin; item < end; item++) {                                               \
      if (item < end - lead) prefetch_item(PASS_##name, &world, item + lead);                      \
      name(&world, item);                                                                          \
    }                                                                                              \
  }                                                                                                \
  static void name##_loop(const World *w, const Workers *workers) {                                \
    share_out(w, name##_range, ITEMS_NOW(size), workers->threads);                                 \
  }

static void share_out(const World *w, void (*range)(World, int32_t, int32_t), int64_t count,
                      int threads) {
  if (count < PARALLEL_ITEMS || threads == 1) {
    range(*w, 0, (int32_t)count);
    return;
  }
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int t = 0; t < threads; t++)
    range(*w, (int32_t)(count * t / threads), (int32_t)(count * (t + 1) / threads));
}

ITEM_PASSES(DEFINE_LOOP)

void VARIANT(sum_chunks)(const World *w, const Workers *workers) {
  if (!recording(w)) return;
#pragma omp parallel for num_threads(workers->threads) if (w->model.node_count >= PARALLEL_ITEMS)
  for (int32_t chunk = 0; chunk < chunk_sum_count(&w->model); chunk++)
    w->output.chunk_sums[chunk] = sum_chunk(w, chunk, 0, 1);
}

#define ITEM_ENTRY(name, size) name##_loop,
#define COOPERATIVE_ENTRY(name) VARIANT(name),

void VARIANT(run_pass)(const World *w, Pass pass, const Workers *workers) {
  static void (*const loop[PASS_COUNT])(const World *, const Workers *) = {
      ITEM_PASSES(ITEM_ENTRY) COOPERATIVE_PASSES(COOPERATIVE_ENTRY)};
  loop[pass](w, workers);
}

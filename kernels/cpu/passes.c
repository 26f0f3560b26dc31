// An OpenMP loop for each pass over items. No item's result depends on the thread that ran it.
#include "loops.h"
#include "prefetch.h"

// Each thread works from its own copy of the world, whose pointers can then stay in registers.
#define DEFINE_LOOP(name, ...)                                                                     \
  static void name##_range(World world, int32_t begin, int32_t end) {                              \
    for (int32_t item = begin; item < end; item++) {                                               \
      if (item < end - PREFETCH_DISTANCE)                                                          \
        prefetch_item(PASS_##name, &world, item + PREFETCH_DISTANCE);                              \
      name(&world, item);                                                                          \
    }                                                                                              \
  }                                                                                                \
  static void name##_loop(const World *w, const Workers *workers) {                                \
    share_out(w, name##_range, ITEMS_NOW(__VA_ARGS__), workers->threads);                          \
  }

static void share_out(const World *w, void (*range)(World, int32_t, int32_t), int64_t count,
                      int threads) {
  if (count == 0) return;
  if (count < PARALLEL_ITEMS || threads == 1) {
    range(*w, 0, (int32_t)count);
    return;
  }
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int t = 0; t < threads; t++)
    range(*w, (int32_t)(count * t / threads), (int32_t)(count * (t + 1) / threads));
}

ITEM_PASSES(DEFINE_LOOP)

static void watch_range(World world, int32_t begin, int32_t end) {
  Vec3 low = vec3(INFINITY, INFINITY, INFINITY), high = scale(-1, low);
  for (int32_t particle = begin; particle < end; particle++) {
    if (particle < end - PREFETCH_DISTANCE)
      prefetch_item(PASS_watch_surface, &world, particle + PREFETCH_DISTANCE);
    if (world.state.interior[particle]) continue;
    Vec3 velocity = watch_particle(&world, particle);
    low = min3(velocity, low), high = max3(velocity, high);
  }
  if (low.x <= high.x) report_extent(&world.state.clock->next_velocity, low, high);
}

void VARIANT(watch_surface)(const World *w, const Workers *workers) {
  if (fits_up_to(w, FACETS)) share_out(w, watch_range, w->model.particle_count, workers->threads);
}

void VARIANT(sum_chunks)(const World *w, const Workers *workers) {
  if (!recording(w)) return;
#pragma omp parallel for num_threads(workers->threads) if (w->model.node_count >= PARALLEL_ITEMS)
  for (int32_t chunk = 0; chunk < chunk_sum_count(&w->model); chunk++)
    w->output.chunk_sums[chunk] = sum_chunk(w, chunk, 0, 1);
}

#define ITEM_ENTRY(name, ...) name##_loop,
#define COOPERATIVE_ENTRY(name) VARIANT(name),

void VARIANT(run_pass)(const World *w, Pass pass, const Workers *workers) {
  static void (*const loop[PASS_COUNT])(const World *, const Workers *) = {
      ITEM_PASSES(ITEM_ENTRY) COOPERATIVE_PASSES(COOPERATIVE_ENTRY)};
  loop[pass](w, workers);
}

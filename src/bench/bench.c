// Runs the suite in rounds, and prints its table.
#include "bench.h"

#include "record.h"

#include <stdlib.h>

typedef struct {
  Pool pool;
  Platform platform[2];
  int platform_count;
  LIST(double) sizes;
  bool chosen[CASE_COUNT];
  LIST(Series) series; // by case, then size, then platform
} Bench;

static aug_status read_sizes(const char *text, Bench *b, aug_error *error) {
  for (char *end;; text = end + 1) {
    double size = strtod(text, &end);
    if (end != text && *end && strchr("kKmM", *end)) size *= strchr("kK", *end++) ? 1e3 : 1e6;
    REQUIRE(size >= 100 && size <= MAX_ELEMENTS && (!*end || *end == ','), NOWHERE,
            "--sizes takes numbers of tets from 100, such as 10k,1M, not '%s'", text);
    PUSH(&b->pool, b->sizes, round(size));
    if (!*end) return AUG_OK;
  }
}

static aug_status read_cases(const char *text, Bench *b, aug_error *error) {
  const char *names[CASE_COUNT + 1] = {0};
  for (int i = 0; i < CASE_COUNT; i++) names[i] = case_at(i)->name, b->chosen[i] = !text;
  for (size_t length; text; text = text[length] ? text + length + 1 : NULL) {
    length = strcspn(text, ",");
    const char *name = pool_text(&b->pool, text, length);
    REQUIRE(name, NOWHERE, OUT_OF_MEMORY);
    int index = find_name(name, names);
    REQUIRE(index >= 0, NOWHERE, "unknown case '%s'%s", name, suggest(name, names).text);
    b->chosen[index] = true;
  }
  return AUG_OK;
}

static aug_status find_platforms(const aug_options *options, Bench *b, aug_error *error) {
  for (aug_backend backend = AUG_BACKEND_CPU; backend <= AUG_BACKEND_CUDA; backend++) {
    if (options->backend != AUG_BACKEND_AUTO && options->backend != backend) continue;
    Platform platform = {.options = {.backend = backend,
                                     .threads = options->threads,
                                     .settings = options->settings,
                                     .setting_count = options->setting_count}};
    aug_status status = probe_platform(&platform, error);
    if (status == AUG_BAD_INPUT && b->platform_count && !options->setting_count) {
      printf("%s\n", error->message);
      continue;
    }
    TRY(status);
    b->platform[b->platform_count++] = platform;
    printf("%s: %s", platform.name, platform.device);
    if (backend == AUG_BACKEND_CPU) printf(", threads: %d", platform.threads);
    printf("; memory copies at %.1f GB/s\n", 1e-9 * platform.bandwidth);
  }
  return AUG_OK;
}

// A whole run's work grows faster than its size, so by default only the smaller ones are made.
static bool is_too_long(const Case *kind, double tets, const Platform *platform) {
  return kind->whole && tets > (platform->options.backend == AUG_BACKEND_CUDA ? 1e6 : 1e4);
}

static aug_status list_series(const BenchSettings *settings, Bench *b, aug_error *error) {
  for (int c = 0; c < CASE_COUNT; c++)
    for (size_t s = 0; s < b->sizes.count && b->chosen[c]; s++)
      for (int p = 0; p < b->platform_count; p++) {
        PUSH(&b->pool, b->series,
             (Series){.benchmark = {case_at(c), b->sizes.at[s], &b->platform[p], settings->steps}});
        Series *last = &b->series.at[b->series.count - 1];
        if (!settings->sizes && is_too_long(case_at(c), b->sizes.at[s], &b->platform[p])) {
          set_error(&last->error, NOWHERE, "a whole run of this size needs --sizes");
          last->status = AUG_BAD_INPUT;
        }
        snprintf(last->name, sizeof last->name, "%s/%.0f/%s", case_at(c)->name, b->sizes.at[s],
                 b->platform[p].name);
      }
  return AUG_OK;
}

// Each round goes through the whole suite, so that a slow minute spoils no benchmark's every run.
static void run_rounds(const Bench *b, int repeats, bool quiet) {
  for (int round = 1; round <= repeats; round++) {
    if (!quiet) fprintf(stderr, "round %d of %d\n", round, repeats);
    FOR_ITEMS (s, b->series)
      if (s->status == AUG_OK) s->status = run_trial(&s->benchmark, &s->run[s->count++], &s->error);
  }
}

static void print_series(const Series *s, const Series *on_cpu) {
  printf("%-30s", s->name);
  if (s->status != AUG_OK) {
    printf("%s: %s\n", s->status == AUG_FAILED ? "FAILED" : "skipped", s->error.message);
    return;
  }
  double time = MEDIAN(s, time);
  printf("%9d%9.3f%6.1f%%", s->run->elements, 1e9 * time, 100 * spread(VALUES(s, time), s->count));
  for (size_t phase = 0; phase < PHASE_COUNT; phase++)
    printf("%9.3f",
           1e9 * median(values_at(s, offsetof(Measurement, phase) + phase * sizeof(double)).of,
                        s->count));
  printf("%8.0f%8.0f%6.0f%%", 1e-6 * MEDIAN(s, host_bytes), 1e-6 * s->run->device_bytes,
         100 * bandwidth_fraction(&s->benchmark, s->run->traffic, time));
  if (on_cpu != s && on_cpu->status == AUG_OK) printf("%9.3g", MEDIAN(on_cpu, time) / time);
  putchar('\n');
}

static void print_table(const Bench *b) {
  static const char *const PHASE_HEADINGS[PHASE_COUNT] = {"nodes", "elements", "search",  "solve",
                                                          "loads", "history",  "exchange"};
  printf("\nTimes are in ns per element-step.\n%-30s%9s%9s%7s", "benchmark", "tets", "median",
         "spread");
  for (int phase = 0; phase < PHASE_COUNT; phase++) printf("%9s", PHASE_HEADINGS[phase]);
  printf("%8s%8s%7s%s\n", "host MB", "GPU MB", "of bw", b->platform_count > 1 ? "  GPU/CPU" : "");
  for (size_t i = 0; i < b->series.count; i++)
    print_series(&b->series.at[i], &b->series.at[i - i % (size_t)b->platform_count]);
}

static void print_solutions(const Bench *b) {
  bool begun = false;
  FOR_ITEMS (s, b->series) {
    if (s->status != AUG_OK || !s->benchmark.kind->whole) continue;
    if (!begun)
      printf("\n%-30s%9s%9s%9s%7s\n", "to solution", "tets", "steps", "seconds", "spread");
    begun = true;
    printf("%-30s%9d%9.0f%9.3f%6.1f%%\n", s->name, s->run->elements, s->run->solution_steps,
           MEDIAN(s, solution_seconds), 100 * spread(VALUES(s, solution_seconds), s->count));
  }
  fflush(stdout);
}

static aug_status run_suite(const BenchSettings *settings, Bench *b, aug_error *error) {
  enum { USUAL_REPEATS = 7 };
  TRY(read_sizes(settings->sizes ? settings->sizes : "10k,100k,1M,10M", b, error));
  TRY(read_cases(settings->cases, b, error));
  // Minutes of measurement should not end in a file that cannot be written.
  if (settings->json) TRY(AT_ROOT(require_room_for_record(settings->json, error)));
  TRY(find_platforms(&settings->options, b, error));
  TRY(list_series(settings, b, error));
  run_rounds(b, settings->repeats ? settings->repeats : USUAL_REPEATS, settings->quiet);
  print_table(b);
  print_solutions(b);
  if (settings->json && is_root())
    TRY(write_record(settings->json, b->platform, b->platform_count, b->series.at,
                     (int)b->series.count, error));
  FOR_ITEMS (s, b->series)
    if (s->status == AUG_FAILED) return FAILURE(NOWHERE, "%s: %.1900s", s->name, s->error.message);
  return AUG_OK;
}

aug_status run_bench(const BenchSettings *settings, aug_error *error) {
  Bench bench = {0};
  aug_status status = run_suite(settings, &bench, error);
  pool_free(&bench.pool);
  return status;
}

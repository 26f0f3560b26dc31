// Compares two files of results, and judges what has regressed.
#include "compare.h"

#include "math/vec3.h"
#include "statistics.h"
#include "support/json.h"
#include "support/pool.h"

typedef struct {
  const char *name, *failure;
  int count;
  double time[MAX_REPEATS];
} Timing;

typedef struct {
  json_t *json;
  LIST(Timing) timings;
} Record;

// The first whose name begins with `length` bytes of this one.
static Timing *find_timing(const Record *record, const char *name, size_t length) {
  for (size_t i = 0; i < record->timings.count; i++)
    if (strncmp(record->timings.at[i].name, name, length) == 0) return &record->timings.at[i];
  return NULL;
}

static Timing *find_named(const Record *record, const char *name) {
  return find_timing(record, name, strlen(name) + 1);
}

static aug_status add_time(Record *record, Pool *pool, const char *name, double time,
                           const char *failure, aug_error *error) {
  REQUIRE(name, NOWHERE, OUT_OF_MEMORY);
  if (!find_named(record, name)) PUSH(pool, record->timings, (Timing){name});
  Timing *timing = find_named(record, name);
  if (failure) timing->failure = failure;
  if (!failure && timing->count < MAX_REPEATS) timing->time[timing->count++] = time;
  return AUG_OK;
}

// A whole run's time to solution counts as a benchmark of its own.
static aug_status read_record(const char *path, Pool *pool, Record *record, aug_error *error) {
  TRY(load_json(path, &record->json, error));
  const json_t *list = json_object_get(record->json, "benchmarks"), *entry;
  REQUIRE(json_is_array(list), IN_FILE(path),
          "it has no list of 'benchmarks'; make it with 'augury bench --json'");
  size_t i;
  json_array_foreach(list, i, entry) {
    if (json_object_get(entry, "aggregate_name") || json_object_get(entry, "skipped")) continue;
    const char *name = text_at(entry, "name", NULL),
               *failure = text_at(entry, "error_message", NULL);
    double time = json_number_value(json_object_get(entry, "real_time"));
    REQUIRE(name && (time > 0 || failure), IN_FILE(path),
            "benchmarks[%zu] needs a 'name' and a positive 'real_time'", i);
    TRY(add_time(record, pool, name, time, failure, error));
    const double seconds = json_number_value(json_object_get(entry, "seconds_to_solution"));
    if (seconds > 0)
      TRY(add_time(record, pool, pool_printf(pool, "seconds:%s", name), seconds, NULL, error));
  }
  return AUG_OK;
}

static void print_contexts(const json_t *old, const json_t *new) {
  const json_t *both[] = {json_object_get(old, "context"), json_object_get(new, "context")};
  for (int i = 0; i < 2; i++)
    printf("%s: commit %.12s, %s, %s\n", i ? "new" : "old", text_at(both[i], "commit", "unknown"),
           text_at(both[i], "compiler", "unknown compiler"), text_at(both[i], "date", "no date"));
  for (const char *const *backend = (const char *[]){"cpu", "cuda", NULL}; *backend; backend++) {
    const char *was = text_at(json_object_get(both[0], "hardware"), *backend, "none");
    const char *is = text_at(json_object_get(both[1], "hardware"), *backend, "none");
    if (strcmp(was, is) != 0)
      printf("the hardware differs for %s: '%s' was '%s'\n", *backend, is, was);
  }
}

static double best_time(const Timing *t) {
  double best = INFINITY;
  for (int i = 0; i < t->count; i++) best = rmin(best, t->time[i]);
  return best;
}

// The relative standard error of a median is 1.25 σ/√n.
static double uncertainty(const Timing *t) {
  return 1.25 * spread(t->time, t->count) / sqrt(t->count);
}

// Other work on a machine only ever adds time. So a change must show in the best run as well as in
// the median, and by more than the spread explains.
static const char *judge(const Timing *old, const Timing *new, double *allowed) {
  const double least_change = 0.07;
  *allowed = rmax(least_change, student_99(old->count + new->count - 2) *
                                    hypot(uncertainty(old), uncertainty(new)));
  double middle = median(new->time, new->count) / median(old->time, old->count);
  double best = best_time(new) / best_time(old);
  if (middle > 1 + *allowed && best > 1 + least_change) return "SLOWER";
  return 1 / middle > 1 + *allowed && 1 / best > 1 + least_change ? "faster" : "";
}

typedef struct {
  int compared, regressed;
} Score;

// A backend that the old file lacks is set beside the one that it has, without a verdict.
static void compare_timing(const Record *old_record, const Timing *new, Score *score) {
  const char *slash = strrchr(new->name, '/');
  const Timing *same = find_named(old_record, new->name);
  const Timing *old =
      same || !slash ? same : find_timing(old_record, new->name, (size_t)(slash - new->name + 1));
  printf("%-36s", new->name);
  if (new->failure) {
    printf("  FAILED: %s\n", new->failure);
    score->compared++, score->regressed++;
    return;
  }
  double is = median(new->time, new->count), allowed;
  if (!old || old->failure) {
    printf("%10s%10.3f\n", "-", is);
    return;
  }
  double was = median(old->time, old->count);
  score->compared++;
  printf("%10.3f%10.3f", was, is);
  if (!same) {
    printf("  %.3g times the speed of %s\n", was / is, strrchr(old->name, '/') + 1);
    return;
  }
  const char *verdict = judge(old, new, &allowed);
  printf("%+8.1f%%%8.1f%%  %s\n", 100 * (is / was - 1), 100 * allowed, verdict);
  score->regressed += *verdict == 'S';
}

static aug_status compare(const Record *old, const Record *new, aug_error *error) {
  Score score = {0};
  print_contexts(old->json, new->json);
  printf("%-36s%10s%10s%9s%9s\n", "ns per element-step, or seconds", "old", "new", "change",
         "allowed");
  for (size_t i = 0; i < new->timings.count; i++) compare_timing(old, &new->timings.at[i], &score);
  for (size_t i = 0; i < old->timings.count; i++)
    if (!find_named(new, old->timings.at[i].name))
      printf("%-36s  only in the old file\n", old->timings.at[i].name);
  fflush(stdout);
  REQUIRE(score.compared, NOWHERE, "the two files have no benchmark in common");
  if (score.regressed)
    return FAILURE(NOWHERE, "%d of %d benchmarks regressed", score.regressed, score.compared);
  puts("no regression");
  return AUG_OK;
}

aug_status compare_records(const char *old_path, const char *new_path, aug_error *error) {
  SCOPED Pool pool = {0};
  Record old = {0}, new = {0};
  aug_status status = read_record(old_path, &pool, &old, error);
  if (status == AUG_OK) status = read_record(new_path, &pool, &new, error);
  if (status == AUG_OK) status = compare(&old, &new, error);
  json_decref(old.json);
  json_decref(new.json);
  return status;
}

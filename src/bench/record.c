// Writes results in Google Benchmark's JSON format.
#include "record.h"

#include "commit.h"

#include "support/machine.h"
#include "support/replace.h"
#include "support/seal.h"

#include <time.h>
#include <unistd.h>

Values values_at(const Series *series, size_t offset) {
  Values values = {0};
  for (int i = 0; i < series->count; i++)
    memcpy(&values.of[i], (const char *)&series->run[i] + offset, sizeof(double));
  return values;
}

double bandwidth_fraction(const Benchmark *benchmark, double traffic, double time) {
  return traffic / time / benchmark->platform->bandwidth;
}

static json_t *describe_context(const Platform *platforms, int count) {
  char date[32], host[256] = "", processor[128];
  time_t now = time(NULL);
  strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%S+00:00", gmtime(&now));
  gethostname(host, sizeof host - 1);
  machine_processor(processor, sizeof processor);
  json_t *hardware = json_object(), *bandwidth = json_object();
  for (const Platform *p = platforms; p < platforms + count; p++) {
    char text[400];
    snprintf(text, sizeof text, p->options.backend == AUG_BACKEND_CPU ? "%s, threads: %d" : "%s",
             p->device, p->threads);
    put(hardware, p->name, json_text(text));
    put(bandwidth, p->name, json_number(p->bandwidth));
  }
  return json_pack("{ss so ss si si sb s[] ss si ss ss ss ss so so so}", "date", date, "host_name",
                   json_text(host), "executable", "augury", "num_cpus",
                   (int)sysconf(_SC_NPROCESSORS_ONLN), "mhz_per_cpu", machine_megahertz(),
                   "cpu_scaling_enabled", false, "caches", "library_build_type", "release",
                   "json_schema_version", 1, "augury_version", AUG_VERSION, "commit", COMMIT,
                   "compiler", COMPILER, "cuda_compiler", CUDA_COMPILER, "processor",
                   json_text(processor), "hardware", hardware, "bytes_per_second", bandwidth);
}

static json_t *new_entry(const Series *s, int index, const char *aggregate) {
  char name[96];
  snprintf(name, sizeof name, "%s%s%s", s->name, aggregate ? "_" : "", aggregate ? aggregate : "");
  json_t *json = json_pack("{ss si si ss ss si si ss}", "name", name, "family_index", index,
                           "per_family_instance_index", 0, "run_name", s->name, "run_type",
                           aggregate ? "aggregate" : "iteration", "repetitions", s->count,
                           "threads", s->benchmark.platform->threads, "time_unit", "ns");
  if (aggregate) put(json, "aggregate_name", json_string(aggregate));
  if (aggregate) put(json, "aggregate_unit", json_string("time"));
  return json;
}

static json_t *with_times(json_t *entry, int64_t iterations, double time, double cpu_time) {
  put(entry, "iterations", json_integer(iterations));
  put(entry, "real_time", json_number(1e9 * time));
  put(entry, "cpu_time", json_number(1e9 * cpu_time));
  return entry;
}

#define PHASE_KEY(name) #name "_ns",

static json_t *describe_run(const Series *s, int index, int repeat) {
  const Measurement *m = &s->run[repeat];
  json_t *json =
      with_times(new_entry(s, index, NULL), (int64_t)m->steps * m->elements, m->time, m->cpu_time);
  put(json, "repetition_index", json_integer(repeat));
  put(json, "tets", json_integer(m->elements));
  put(json, "setup_seconds", json_number(m->setup_seconds));
  if (s->benchmark.kind->whole) {
    put(json, "steps_to_solution", json_integer((json_int_t)m->solution_steps));
    put(json, "seconds_to_solution", json_number(m->solution_seconds));
  }
  put(json, "peak_host_bytes", json_number(m->host_bytes));
  put(json, "peak_device_bytes", json_number(m->device_bytes));
  put(json, "bandwidth_fraction",
      json_number(bandwidth_fraction(&s->benchmark, m->traffic, m->time)));
  for (int phase = 0; phase < PHASE_COUNT; phase++)
    put(json, (const char *[]){PHASES(PHASE_KEY)}[phase], json_number(1e9 * m->phase[phase]));
  return json;
}

static void append_series(json_t *list, const Series *s, int index) {
  if (s->status != AUG_OK) {
    bool skipped = s->status == AUG_BAD_INPUT;
    json_t *entry = with_times(new_entry(s, index, NULL), 0, 0, 0);
    put(entry, skipped ? "skipped" : "error_occurred", json_true());
    put(entry, skipped ? "skip_message" : "error_message", json_text(s->error.message));
    json_array_append_new(list, entry);
    return;
  }
  for (int repeat = 0; repeat < s->count; repeat++)
    json_array_append_new(list, describe_run(s, index, repeat));
  double time = MEDIAN(s, time), cpu_time = MEDIAN(s, cpu_time);
  json_array_append_new(list, with_times(new_entry(s, index, "median"), s->count, time, cpu_time));
}

aug_status require_room_for_record(const char *path, aug_error *error) {
  if (holds_data(path)) {
    json_t *old;
    load_json(path, &old, error);
    const bool own = json_object_get(json_object_get(old, "context"), "augury_version"),
               edited = own && seal_of_json(old) == SEAL_BROKEN;
    json_decref(old);
    REQUIRE(own && !edited, IN_FILE(path), "%s; remove it, or give --json another name",
            edited ? WAS_EDITED : "this is no record of a benchmark, and will not be replaced");
  }
  return require_writable(path, error);
}

aug_status write_record(const char *path, const Platform *platforms, int platform_count,
                        const Series *series, int series_count, aug_error *error) {
  TRY(require_room_for_record(path, error));
  json_t *list = json_array();
  for (int i = 0; i < series_count; i++) append_series(list, &series[i], i);
  json_t *record = json_pack("{so so}", "context", describe_context(platforms, platform_count),
                             "benchmarks", list);
  seal_json(record);
  return save_json(path, record, error);
}

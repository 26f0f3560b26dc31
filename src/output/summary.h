// summary.json: how a run ended, and what made it.
#pragma once

#include "ledger.h"
#include "model/assembly.h"

// Between ranks. The first two are for a step, on the rank that sends the most.
typedef struct {
  double bytes, messages;
  int64_t ghost_choices;
} ExchangeCounts;

typedef struct {
  const char *status;  // "running", "done", "stopped" or "failed"
  const char *message; // why it failed, or NULL
  const char *backend, *device;
  const char *no_cuda; // why `auto` did not take a GPU, or ""
  const char *history; // its path, once the run has ended; or NULL
  json_t *warnings;
  int threads, ranks, frames;
  ExchangeCounts exchange;
  const Scene *scene;
  const Assembly *assembly;
  const Model *model;
  const Clock *clock;
  int32_t limiting_element; // in the assembly's order
  const Ledger *ledger;
  const struct Gauge *gauges;  // NULL if the model has none
  const double *phase_seconds; // of the steps that were timed
  double setup_seconds, stepping_seconds, output_seconds;
} Summary;

// All of the summary but its verdict and what it says of the folder.
json_t *describe_run(const Summary *summary);

bool has_status(const json_t *summary, const char *status);

// Whether a summary of any release, which may be NULL, is of a run that came to its end time.
bool has_finished(const json_t *summary);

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
  int threads, ranks, frames;
  ExchangeCounts exchange;
  const Scene *scene;
  const Assembly *assembly;
  const Model *model;
  const Clock *clock;
  int32_t limiting_element; // in the assembly's order
  const Ledger *ledger;
  const double *phase_seconds; // of the steps that were timed
  double setup_seconds, stepping_seconds, output_seconds;
} Summary;

aug_status write_summary(const char *path, const Summary *summary, aug_error *error);

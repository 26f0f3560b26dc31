// Measurements. Each has a process of its own, so that it starts from clean memory and has its own
// peak. The caller must not have used threads or CUDA, which do not survive a fork.
#pragma once

#include "suite.h"

typedef struct {
  aug_options options;
  char name[8], device[320];
  int threads;
  double bandwidth; // of a large copy: bytes read and written in a second
} Platform;

// For the backend that the options name. AUG_BAD_INPUT means that it is not present.
aug_status probe_platform(Platform *platform, aug_error *error);

typedef struct {
  const Case *kind;
  double tets;
  const Platform *platform;
  int steps; // to time; 0 chooses by the size and the backend
} Benchmark;

// Times are in seconds for one element and one step.
typedef struct {
  int32_t elements, steps;
  double time, cpu_time, phase[PHASE_COUNT];
  double setup_seconds;
  double solution_steps, solution_seconds; // of a whole run; otherwise 0
  double host_bytes, device_bytes;         // at the peak
  double traffic;                          // the fewest bytes that an element-step can move
} Measurement;

// AUG_BAD_INPUT means that the model does not fit in memory, and AUG_FAILED a wrong answer.
aug_status run_trial(const Benchmark *benchmark, Measurement *measurement, aug_error *error);

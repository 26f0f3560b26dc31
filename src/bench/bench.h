// augury bench. It is part of the program and not of the library, since it prints and forks.
#pragma once

#include "augury.h"

typedef struct {
  aug_options options;       // the backend `auto` stands for all that are present
  const char *sizes, *cases; // with commas between them; NULL for all
  const char *json;          // a file, or NULL
  int repeats, steps;        // 0 for the usual
  bool quiet;
} BenchSettings;

aug_status run_bench(const BenchSettings *settings, aug_error *error);

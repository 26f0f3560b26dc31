// The command line. It sees only the public interface.
#pragma once

#include "augury.h"

typedef struct {
  const char *input, *output;
  int64_t steps;
  bool quiet, json, starter;
  aug_options options;
} Arguments;

typedef struct {
  const char *name, *usage;
  const char *flags; // the letters of the options that it takes
  aug_status (*run)(Arguments *arguments, aug_error *error);
} Command;

extern const Command RUN_COMMAND, CHECK_COMMAND;

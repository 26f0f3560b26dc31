// The arithmetic of decks: numbers, names, + - * / **, brackets and the usual functions. Nothing is
// ever executed.
#pragma once

#include "text.h"

typedef struct {
  double value;
  bool whole; // it is an integer by type, and divides as one
} Number;

typedef struct {
  // In LS-DYNA, 2/5 is 0 and -3**2 is 9. Abaqus has Python's rules, in which the second is -9 and
  // the first depends on the release, so that it is refused.
  enum { RULES_DYNA, RULES_PYTHON } rules;
  bool (*look_up)(void *context, const char *name, size_t length, Number *number);
  void *context;
} Arithmetic;

// Returns NULL, or why the text has no value. Angles are in radians.
const char *evaluate(const Arithmetic *arithmetic, const char *text, Number *result);

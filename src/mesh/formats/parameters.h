// The parameters of a deck: named numbers and texts that its fields may refer to.
#pragma once

#include "cursor.h"
#include "mesh/draft.h"
#include "support/expression.h"

typedef struct {
  const char *name;
  Number number;
  Word text;         // in place of that, if it was given in quotes
  const char *fault; // why it has no number, which matters only if a field asks for it
  Place place;
  int depth;          // of the file that it ends with, or 0 if it never does
  size_t from, until; // the moments at which it came into force and, unless this is 0, ended
  bool changes;       // a later definition replaces it
  bool used;
} Parameter;

typedef struct {
  Arithmetic arithmetic;
  LIST(Parameter) defined;
  Lookup by_name;
  size_t moment; // counts LS-DYNA's keywords, so that a card can be read again later
} Parameters;

// The one in force, or NULL. Letter case counts only under Python's rules.
Parameter *find_parameter(const Parameters *parameters, Word name);

// Gives it a number, or a fault.
void evaluate_parameter(Parameters *parameters, const char *expression, Parameter *parameter);
void define_parameter(Parameters *parameters, Draft *draft, Parameter parameter);

// Of those from `first` on, ends the ones that are local to a file of this depth.
void end_parameters(Parameters *parameters, size_t first, int depth);

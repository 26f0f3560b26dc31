// A card's *layout* names its fields or parameters, and says what becomes of each:
//
//   name    the card's reader uses it          !name   the deck is refused if it is set
//   -name   it has no effect on the answer     ~name   it is left out, with a warning, if it is set
//
// One that is blank or 0 is not set, and after "=" may come another such value; "=inf" is any above
// 1e10. In LS-DYNA, "/" begins the next line, "..." passes over the rest of a line, "?" over a next
// line that has only blanks and zeros, and a last "*" leaves any further lines to the reader. In
// Abaqus, "_" stands for a blank, "name:A|B" lists all the values that a parameter may have, and a
// last "*" takes any other parameter.
#pragma once

#include "cursor.h"

typedef struct {
  char mark; // or 0
  Word name, unset, choices;
} LayoutItem;

// Takes the next off the front. False at the end.
bool next_in_layout(const char **layout, LayoutItem *item);

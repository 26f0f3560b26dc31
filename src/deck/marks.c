// Accounts for the fields that a layout marks, and describes them.
#include "marks.h"

#include <ctype.h>

static const char *capitals(Deck *d, Word name) {
  Text text = {0};
  for (size_t i = 0; i < name.length; i++)
    append(d, &text, "%c", name.at[i] == '_' ? ' ' : toupper((unsigned char)name.at[i]));
  return text_of(text);
}

void account_for(Deck *d, Origin at, LayoutItem item, Word value) {
  if (item.mark != '!' && item.mark != '~') return;
  const char *what = say(d, "%s%s%.*s", capitals(d, item.name), value.length ? " = " : "",
                         (int)value.length, value.at ? value.at : "");
  if (item.mark == '!')
    refuse(d, at, "%s is not supported", what);
  else
    approximate(d, at, "%s is left out", capitals(d, item.name));
}

void account_for_card(Deck *d, const DeckCard *card, const char *meaning) {
  if (strcmp(meaning, NO_EFFECT) == 0) pass_over(d, card);
  if (strncmp(meaning, A_WARNING, strlen(A_WARNING)) == 0)
    approximate(d, (Origin){card, card->place}, "%s", meaning + strlen(A_WARNING));
}

void describe_card(Deck *d, Text *text, const char *keywords, const char *layout,
                   const char *meaning) {
  Text marked[2] = {{0}};
  for (LayoutItem item; layout && next_in_layout(&layout, &item);) {
    Text *list = item.mark == '~' ? &marked[0] : item.mark == '!' ? &marked[1] : NULL;
    if (list) append(d, list, "%s%s", list->count ? ", " : "", capitals(d, item.name));
  }
  append(d, text, "| ");
  for (size_t length; *keywords; keywords += length + (keywords[length] != 0)) {
    length = strcspn(keywords, ",");
    append(d, text, "`*%.*s`%s", (int)length, keywords, keywords[length] ? ", " : "");
  }
  append(d, text, " | %s | %s | %s |\n", meaning, text_of(marked[0]), text_of(marked[1]));
}

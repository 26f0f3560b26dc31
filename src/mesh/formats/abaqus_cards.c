// Splits and joins the lines of an Abaqus file, and reads its parameters.
#include "abaqus_cards.h"

#include "abaqus_words.h"

#include <ctype.h>
#include <strings.h>

bool reads_as(Word word, const char *text) {
  for (size_t i = 0; i < word.length; i++)
    if (word.at[i] != ' ' && word.at[i] != '\t' &&
        (!*text || toupper((unsigned char)word.at[i]) != *text++))
      return false;
  return !*text;
}

Word card_parameter(Word card, const char *name) {
  for (take_field(&card); card.length;) {
    Word field = take_field(&card);
    const char *equals = memchr(field.at, '=', field.length);
    size_t length = equals ? (size_t)(equals - field.at) : field.length, skip = length + !!equals;
    if (reads_as((Word){field.at, length}, name))
      return trimmed((Word){field.at + skip, field.length - skip});
  }
  return (Word){0};
}

Word whole_card(KeywordFile *d) {
  Word card = d->line;
  for (Word next; ends_in_comma(card) && (next = peek_line(d), *next.at != '*') &&
                  memchr(next.at, '=', next.length);) {
    next_line(d);
    const char *joined = pool_printf(d->draft->pool, "%.*s%.*s", (int)card.length, card.at,
                                     (int)next.length, next.at);
    if (!joined || d->draft->diagnostic.status) break;
    card = (Word){joined, strlen(joined)};
  }
  return card;
}

void take_input(KeywordFile *d, Word card) {
  card = spelled_out(d->draft, card, "input password *");
  if (card_parameter(card, "PASSWORD").at)
    leave_encrypted_out(d);
  else
    include_file(d, card_parameter(card, "INPUT"));
}

void next_deck_line(KeywordFile *d) {
  for (next_line(d); at_keyword(d); next_line(d)) {
    Word line = d->line;
    if (!reads_as(take_field(&line), "*INCLUDE")) return;
    take_input(d, whole_card(d));
  }
}

int count_fields(Word line) {
  int count = 0;
  while (line.length) count += take_field(&line).length > 0;
  return count;
}

// Each line is `name = expression`. Abaqus gives every field the last of a name's values.
void define_parameters(KeywordFile *d) {
  leave_out(d->draft, OTHER_CARDS, 1);
  for (; at_data(d); next_deck_line(d)) {
    const char *comment = memchr(d->line.at, '#', d->line.length),
               *end = comment ? comment : d->line.at + d->line.length;
    const char *equals = memchr(d->line.at, '=', (size_t)(end - d->line.at));
    if (!equals) continue;
    const Word name = trimmed((Word){d->line.at, (size_t)(equals - d->line.at)});
    const Parameter *earlier = find_parameter(&d->parameters, name);
    Parameter p = {keep_name(d, name), .place = d->place};
    if (earlier && earlier->used)
      reject(&d->draft->diagnostic, d->place,
             "the parameter '%s' changes after the mesh has used it", p.name);
    const Word expression = {equals + 1, (size_t)(end - equals - 1)}, value = trimmed(expression);
    evaluate_parameter(&d->parameters, keep_name(d, expression), &p);
    if (value.length > 2 && strchr("'\"", *value.at) &&
        memchr(value.at + 1, *value.at, value.length - 1) == &value.at[value.length - 1])
      p.text = (Word){value.at + 1, value.length - 2}, p.fault = "it is a text";
    define_parameter(&d->parameters, d->draft, p);
  }
}

DraftGroup *find_set(const Draft *scope, int dimension, const char *name) {
  FOR_MATCHES (i, &scope->group_index, hash_name(name))
    if (scope->group.at[i].dimension == dimension && strcasecmp(scope->group.at[i].name, name) == 0)
      return &scope->group.at[i];
  return NULL;
}

Vec3 take_point(KeywordFile *d, Word *rest, int axes) {
  double x[3] = {0};
  for (int i = 0; i < axes; i++) x[i] = field_real(d, take_field(rest), "a finite number");
  return vec3(x[0], x[1], x[2]);
}

void extend_set(Draft *draft, DraftGroup *set, Span span) {
  if (!set) return;
  Span *last = set->range.count ? &set->range.at[set->range.count - 1] : NULL;
  if (last && last->step == 1 && span.step == 1 && last->of == span.of &&
      last->last + 1 == span.first)
    last->last = span.last;
  else
    DRAFT_PUSH(draft, set->range, span);
  // Sets that name each other twice would double in size, so repeats go whenever one has doubled.
  if (set->range.count <= 2 * set->merged_count + 8) return;
  unite_spans(&set->range);
  set->merged_count = set->range.count;
}

void add_to_set(Draft *draft, DraftGroup *set, int64_t number, int of) {
  extend_set(draft, set, (Span){number, number, 1, of});
}

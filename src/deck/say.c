// Values as the text of a scene.
#include "deck.h"

#include <stdio.h>
#include <stdlib.h>

void *deck_allocate(Deck *d, size_t count, size_t size) {
  void *items = pool_allocate(&d->pool, count + 1, size);
  if (!items) reject(&d->draft.diagnostic, NOWHERE, OUT_OF_MEMORY);
  return items;
}

static void append_list(Deck *d, Text *text, const char *format, va_list arguments) {
  char precise[512];
  size_t length = 0;
  for (const char *c = format; *c && length + 5 < sizeof precise; c++) {
    if (*c == 'g' && c > format && c[-1] == '%') memcpy(&precise[length], ".15", 3), length += 3;
    precise[length++] = *c;
  }
  precise[length] = '\0';
  va_list again;
  va_copy(again, arguments);
  const size_t more = (size_t)vsnprintf(NULL, 0, precise, arguments);
  while (text->count + more >= text->capacity && is_sound(d))
    if (!pool_grow(&d->pool, &text->at, &text->capacity, 1))
      reject(&d->draft.diagnostic, NOWHERE, OUT_OF_MEMORY);
  if (is_sound(d))
    text->count += (size_t)vsnprintf(text->at + text->count, more + 1, precise, again);
  va_end(again);
}

void append(Deck *d, Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  append_list(d, text, format, arguments);
  va_end(arguments);
}

// Thousands of cards may say the same, so each text is kept once.
const char *say(Deck *d, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  d->saying.count = 0;
  append_list(d, &d->saying, format, arguments);
  va_end(arguments);
  if (!is_sound(d)) return "";
  const uint32_t hash = hash_text(d->saying.at, d->saying.count);
  FOR_MATCHES (i, &d->said_by_text, hash)
    if (strcmp(d->said.at[i], d->saying.at) == 0) return d->said.at[i];
  const char *text = pool_text(&d->pool, d->saying.at, d->saying.count);
  if (!text) reject(&d->draft.diagnostic, NOWHERE, OUT_OF_MEMORY);
  DECK_PUSH(d, d->said, text);
  DECK_INDEX(d, d->said_by_text, hash);
  return text ? text : "";
}

// The bytes of a character that JSON takes as it is, but YAML refuses or takes for a line's end; or
// 0.
static int needs_escape(const unsigned char *c, unsigned *code) {
  if (*c == 0x7f) return *code = *c, 1;
  if (*c == 0xc2 && c[1] < 0xa0) return *code = c[1], 2;
  if ((*c & 0xf0) != 0xe0) return 0;
  *code = (*c & 15U) << 12 | (c[1] & 63U) << 6 | (c[2] & 63U);
  return *code == 0x2028 || *code == 0x2029 || *code >= 0xfffe ? 3 : 0;
}

// Otherwise JSON's quoting is YAML's too.
const char *quoted(Deck *d, const char *text) {
  json_t *string = json_text(text);
  char *dumped = json_dumps(string, JSON_ENCODE_ANY);
  const char *kept = "", *rest = dumped ? dumped : "\"\"";
  for (const char *c = rest; *c; c++) {
    unsigned code;
    const int length = needs_escape((const unsigned char *)c, &code);
    if (length)
      kept = say(d, "%s%.*s\\u%04x", kept, (int)(c - rest), rest, code), rest = c + length;
  }
  kept = say(d, "%s%s", kept, rest);
  free(dumped);
  json_decref(string);
  return kept;
}

// A deck may make a step of two knots at one place, but a scene's must rise.
const char *say_table(Deck *d, const Table *table, double shift, double factor) {
  Text text = {0};
  double x = 0;
  FOR_ITEMS (k, table->knots) {
    const Knot *first = table->knots.at, *last = &first[table->knots.count - 1];
    x = k > first && k->x == k[-1].x ? x + 1e-9 * (fabs(x) + last->x - first->x) : k->x + shift;
    append(d, &text, "%s[%g, %g]", k == first ? "" : ", ", x, k->y * factor + 0.);
  }
  return say(d, table->smooth ? "{smooth: [%s]}" : "[%s]", text_of(text));
}

const char *say_window(Deck *d, double start, double end) {
  if (start <= 0 && end >= d->end) return "";
  return say(d, "%s%s", start > 0 ? say(d, ", start: %g", start) : "",
             end < d->end ? say(d, ", end: %g", end) : "");
}

const char *say_contact_window(Deck *d, double start, double end) {
  const char *window = say_window(d, start, end);
  return *window ? say(d, "%s, otherwise: unchanged", window) : window;
}

const char *say_axes(unsigned axes) {
  return (const char *[]){"", "x", "y", "xy", "z", "xz", "yz", "xyz"}[axes & 7];
}

const char *say_component(Deck *d, const char *key, Vec3 direction, const char *curve) {
  for (int axis = 0; axis < 3; axis++)
    if (norm2(sub(direction, unit_axis(axis))) == 0)
      return say(d, "%s: {%s: %s}", key, say_axes(1U << axis), curve);
  return say(d, "direction: " VECTOR ", %s: %s", XYZ(direction), key, curve);
}

Texts say_fixed(Deck *d, const char *key, unsigned axes, Mat3 frame, const char *window) {
  Texts keys = {0};
  const bool skew = axes != 7 && !is_identity(frame);
  if (axes && !skew) DECK_PUSH(d, keys, say(d, "%s: %s%s", key, say_axes(axes), window));
  for (int axis = 0; axis < 3 && skew; axis++) {
    const Vec3 along = mat_apply(frame, unit_axis(axis));
    if (axes >> axis & 1) DECK_PUSH(d, keys, say(d, "%s: " VECTOR "%s", key, XYZ(along), window));
  }
  return keys;
}

// LS-DYNA keyword files, in fixed, long and comma forms.
#include "keywords.h"

#include <ctype.h>

enum { MAX_FIELDS = 10, STANDARD = 8, I10 = 10, LONG = 20 };

typedef struct {
  KeywordFile deck;
  int usual_width, width; // of a node's number: in the file, and under this keyword
  Word keyword;
} Reader;

typedef struct {
  Word field[MAX_FIELDS];
  int count; // up to the last that is not empty
} Card;

static bool has_option(const Reader *r, const char *option) {
  for (Word w = r->keyword; w.length; w.at++, w.length--)
    if (starts_with(w, option)) return true;
  return false;
}

static bool has_gap(Word word) {
  return memchr(word.at, ' ', word.length) || memchr(word.at, '\t', word.length);
}

// Fields may touch, so columns come first. A line that does not fit them is split at its blanks.
static Card split_card(Word line, int first_width, int width, int wanted) {
  Card card = {0};
  bool commas = memchr(line.at, ',', line.length), fits = !memchr(line.at, '\t', line.length);
  Word rest = line;
  for (int i = 0; i < wanted; i++) {
    size_t length = (size_t)(i ? width : first_width);
    length = length < rest.length ? length : rest.length;
    card.field[i] = commas ? take_field(&rest) : trimmed((Word){rest.at, length});
    if (!commas) rest = (Word){rest.at + length, rest.length - length};
    fits &= !has_gap(card.field[i]);
  }
  Cursor words = {.at = line.at, .end = line.at + line.length};
  for (int i = 0; i < wanted; i++) {
    if (!commas && !fits) card.field[i] = next_word(&words);
    if (card.field[i].length) card.count = i + 1;
  }
  return card;
}

static Card take_card(Reader *r, int width, int wanted) {
  if (!at_data(&r->deck)) {
    reject(&r->deck.draft->diagnostic, r->deck.place,
           "a card is missing here; is the file truncated?");
    return (Card){0};
  }
  return split_card(r->deck.line, width, width, wanted);
}

static int list_width(const Reader *r) { return r->width == LONG ? LONG : 10; }

static void read_nodes(Reader *r) {
  KeywordFile *d = &r->deck;
  for (; at_data(d); next_line(d)) {
    Card card = split_card(d->line, r->width, r->width == LONG ? LONG : 16, 4);
    double x[3];
    if (!card.count) continue;
    int64_t number =
        field_integer(d, card.field[0], "a node's number (decimals need a point, not a comma)");
    for (int i = 0; i < 3; i++)
      x[i] = field_real(d, card.field[i + 1], "a finite coordinate (decimals need a point)");
    DRAFT_PUSH(d->draft, d->draft->node, (DraftNode){number, vec3(x[0], x[1], x[2]), d->place});
  }
}

// The nodes follow the element's and part's numbers, or have the next line to themselves.
static void read_solid(Reader *r, Card card) {
  KeywordFile *d = &r->deck;
  DraftSolid solid = {.number = field_integer(d, card.field[0], "an element's number"),
                      .place = d->place,
                      .shape = SOLID_HEX,
                      .node_count = 8};
  int64_t part = field_integer(d, card.field[1], "a part's number"), node[MAX_FIELDS] = {0};
  int first = card.count > 2 ? 2 : 0;
  if (!first) next_line(d), card = take_card(r, r->width, MAX_FIELDS);
  for (int i = first; i < card.count; i++)
    node[i - first] = field_integer(d, card.field[i], "a node's number");
  int extra = 2 * has_option(r, "_ORTHO") + has_option(r, "_DOF");
  if (has_option(r, "_H20") || has_option(r, "_H27")) {
    solid.node_count = has_option(r, "_H20") ? 20 : 27;
    extra += (solid.node_count - 1) / MAX_FIELDS;
  } else if (node[9] || !(node[4] | node[5] | node[6] | node[7])) {
    solid.shape = SOLID_TET;
    solid.node_count = node[9] && node[9] != node[3] ? 10 : 4;
  }
  for (; extra > 0; extra--) next_line(d), take_card(r, r->width, 1);
  size_t group = draft_group(d->draft, 3, part);
  if (d->draft->diagnostic.status != AUG_OK) return;
  DRAFT_PUSH(d->draft, d->draft->group.at[group].member, (int64_t)d->draft->solid.count);
  draft_solid(d->draft, solid, node);
}

static void read_solids(Reader *r) {
  for (; at_data(&r->deck); next_line(&r->deck))
    if (r->deck.line.length) read_solid(r, take_card(r, r->width, MAX_FIELDS));
}

static void name_group(Reader *r, int dimension, const char *title, size_t *group) {
  Draft *draft = r->deck.draft;
  Card card = take_card(r, list_width(r), 1);
  *group = draft_group(draft, dimension, field_integer(&r->deck, card.field[0], "a number"));
  if (draft->diagnostic.status == AUG_OK && *title) draft->group.at[*group].name = title;
  next_line(&r->deck);
}

static const char *take_title(Reader *r) {
  const char *title = at_data(&r->deck) ? keep_name(&r->deck, r->deck.line) : "";
  if (at_data(&r->deck)) next_line(&r->deck);
  return title;
}

// Options add cards after the first two, so only a plain *PART can hold several.
static void read_parts(Reader *r) {
  size_t group;
  do {
    const char *title = take_title(r);
    if (at_data(&r->deck) && r->deck.line.length) name_group(r, 3, title, &group);
  } while (at_data(&r->deck) && word_is(r->keyword, "*PART"));
}

// Node sets, and the nodes of segment sets, which are numbered apart.
static void read_set(Reader *r) {
  KeywordFile *d = &r->deck;
  bool segments = has_option(r, "_SEGMENT"), ranges = has_option(r, "_GENERATE");
  bool stepped = has_option(r, "_INCREMENT");
  int wanted = segments ? 4 : stepped ? 3 : has_option(r, "_COLUMN") ? 1 : 8;
  size_t group;
  name_group(r, segments ? 2 : 0, has_option(r, "_TITLE") ? take_title(r) : "", &group);
  for (; at_data(d); next_line(d)) {
    Card card = take_card(r, list_width(r), wanted);
    int64_t n[MAX_FIELDS] = {0};
    for (int i = 0; i < card.count; i++) n[i] = field_integer(d, card.field[i], "a node's number");
    for (int i = 0; i < card.count; i += stepped ? 3 : ranges ? 2 : 1)
      if (n[i])
        DRAFT_PUSH(d->draft, d->draft->group.at[group].range,
                   (Span){n[i], n[i + ranges], stepped ? n[2] : 1, SPAN_OF_NODES});
  }
}

// A long name goes on after " +". An included file may start with more cards of this keyword.
static void read_include(Reader *r) {
  KeywordFile *d = &r->deck;
  const char *name = "";
  for (; at_data(d); next_line(d)) {
    Word line = trimmed(d->line);
    bool continues = line.length > 1 && starts_with((Word){line.at + line.length - 2, 2}, " +");
    name = pool_printf(d->draft->pool, "%s%.*s", name, (int)line.length - 2 * continues, line.at);
    if (!name) reject(&d->draft->diagnostic, d->place, OUT_OF_MEMORY), name = "";
    if (continues || !*name) continue;
    if (has_option(r, "_PATH"))
      DRAFT_PUSH(d->draft, d->folders, name);
    else
      include_file(d, (Word){name, strlen(name)});
    name = "";
  }
}

static void count_elements(Reader *r, const char *kind) {
  bool two_cards = has_option(r, "_THICKNESS") || has_option(r, "_BETA") || has_option(r, "_MCID");
  int64_t cards = 0;
  for (; at_data(&r->deck); next_line(&r->deck)) cards += r->deck.line.length > 0;
  leave_out(r->deck.draft, kind, two_cards ? cards / 2 : cards);
}

static bool is_one_of(Word word, const char *const *names) {
  while (*names && !word_is(word, *names)) names++;
  return *names;
}

#define KEYWORDS(...) is_one_of(k, (const char *const[]){__VA_ARGS__, NULL})

static void read_cards(Reader *r, Place place) {
  Word k = r->keyword;
  Draft *draft = r->deck.draft;
  bool other_set =
      has_option(r, "_ADD") || has_option(r, "_GENERAL") || has_option(r, "_INTERSECT");
  bool other_solid = has_option(r, "_NURBS") || has_option(r, "_PERI") || has_option(r, "_P21") ||
                     has_option(r, "_P40") || has_option(r, "_T15") || has_option(r, "_T20") ||
                     has_option(r, "_H64");
  if (KEYWORDS("*NODE", "*NODE_MERGE"))
    read_nodes(r);
  else if (starts_with(k, "*ELEMENT_SOLID") && !other_solid)
    read_solids(r);
  else if (KEYWORDS("*PART", "*PART_CONTACT", "*PART_INERTIA", "*PART_INERTIA_CONTACT"))
    read_parts(r);
  else if ((starts_with(k, "*SET_NODE") || starts_with(k, "*SET_SEGMENT")) && !other_set)
    read_set(r);
  else if (KEYWORDS("*INCLUDE", "*INCLUDE_PATH", "*INCLUDE_PATH_RELATIVE"))
    read_include(r);
  else if (starts_with(k, "*ELEMENT_SHELL") || starts_with(k, "*ELEMENT_TSHELL"))
    count_elements(r, "shells");
  else if (starts_with(k, "*ELEMENT_BEAM"))
    count_elements(r, "beams");
  else if (starts_with(k, "*ELEMENT_SOLID") ||
           KEYWORDS("*INCLUDE_TRANSFORM", "*INCLUDE_AUTO_OFFSET", "*NODE_TRANSFORM", "*PART_MOVE",
                    "*PART_DUPLICATE"))
    reject(&draft->diagnostic, place,
           "%.*s changes the mesh and cannot be read; write the deck out flat",
           (int)(k.length < 60 ? k.length : 60), k.at);
  else if (!KEYWORDS("*KEYWORD", "*TITLE", "*END"))
    leave_out(draft, "other cards", 1);
}

// A sign after the keyword chooses the width for its cards: + long, - standard, % ten columns.
static void read_keyword(Reader *r) {
  Word line = r->deck.line;
  Place place = r->deck.place;
  size_t length = 1;
  while (length < line.length &&
         (isalnum((unsigned char)line.at[length]) || line.at[length] == '_'))
    length++;
  Word rest = trimmed((Word){line.at + length, line.length - length});
  r->keyword = rest;
  if (word_is((Word){line.at, length}, "*KEYWORD"))
    r->usual_width = has_option(r, "LONG=Y") ? LONG : has_option(r, "I10=Y") ? I10 : r->usual_width;
  r->keyword = (Word){line.at, length};
  r->width = starts_with(rest, "+")   ? LONG
             : starts_with(rest, "%") ? I10
             : starts_with(rest, "-") ? STANDARD
                                      : r->usual_width;
  if (word_is(r->keyword, "*END")) end_file(&r->deck);
  next_line(&r->deck);
  read_cards(r, place);
}

bool is_dyna(Bytes file) {
  Word first = first_keyword(file);
  if (!first.length) return strcasestr(file.at, "\n*KEYWORD"); // free text may come before it
  bool either = word_is(first, "*NODE") || word_is(first, "*PART") || word_is(first, "*INCLUDE");
  if (either)
    return !strcasestr(file.at, "TYPE=") && !strcasestr(file.at, "INPUT=") &&
           !strcasestr(file.at, "TYPE =");
  return starts_with(first, "*KEYWORD") || word_is(first, "*TITLE") ||
         (first.length && memchr(first.at, '_', first.length));
}

void read_dyna(Bytes file, const char *path, Draft *draft) {
  Reader r = {.deck = {.draft = draft, .comment = "$", .keeps_blanks = true},
              .usual_width = STANDARD};
  for (open_keyword_file(&r.deck, file, path); r.deck.line.at;)
    if (at_keyword(&r.deck))
      read_keyword(&r);
    else
      next_line(&r.deck);
}

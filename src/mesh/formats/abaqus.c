// Abaqus and CalculiX input files: flat, or with parts and instances.
//
// A part is read into a draft of its own, and copied into the model's for each instance. Instances
// reuse numbers, so the instance's own number goes in the bits above NUMBER_BITS.
#include "keywords.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

enum { NUMBER_BITS = 40, MAX_INSTANCES = 1 << 20, MAX_SPANS = 1 << 25 };

static const Sides SIDES = {
    [SOLID_TET] = {"123", "142", "243", "341"},
    [SOLID_PYRAMID] = {"1234", "152", "253", "354", "451"},
    [SOLID_WEDGE] = {"123", "465", "1452", "2563", "3641"},
    [SOLID_HEX] = {"1234", "5876", "1562", "2673", "3784", "4851"},
};

typedef struct {
  const char *name;
  Draft *draft;
} Named;

typedef struct {
  KeywordFile deck;
  Draft *model, *scope; // where the cards go now
  LIST(Named) parts, instances;
  Transform placement; // of the open instance
  Word card;           // the keyword's line
  Place place;
} Reader;

static Diagnostic *verdict_of(Reader *r) { return &r->model->diagnostic; }
static bool is_ok(const Reader *r) { return r->model->diagnostic.status == AUG_OK; }

// Blanks and letter case do not count in keywords and their parameters' names.
static bool reads_as(Word word, const char *text) {
  for (size_t i = 0; i < word.length; i++)
    if (word.at[i] != ' ' && word.at[i] != '\t' &&
        (!*text || toupper((unsigned char)word.at[i]) != *text++))
      return false;
  return !*text;
}

// `at` is NULL if the parameter is not there.
static Word parameter(Word card, const char *name) {
  for (take_field(&card); card.length;) {
    Word field = take_field(&card);
    const char *equals = memchr(field.at, '=', field.length);
    size_t length = equals ? (size_t)(equals - field.at) : field.length, skip = length + !!equals;
    if (reads_as((Word){field.at, length}, name))
      return trimmed((Word){field.at + skip, field.length - skip});
  }
  return (Word){0};
}

static const char *required_name(Reader *r, const char *key) {
  Word value = parameter(r->card, key);
  if (!value.length) reject(verdict_of(r), r->place, "this keyword needs the parameter %s", key);
  return keep_name(&r->deck, value);
}

// An *INCLUDE can stand anywhere, even among data lines.
static void advance(Reader *r) {
  for (next_line(&r->deck); at_keyword(&r->deck); next_line(&r->deck)) {
    Word line = r->deck.line;
    if (!reads_as(take_field(&line), "*INCLUDE")) return;
    include_file(&r->deck, parameter(r->deck.line, "INPUT"));
  }
}

static int64_t number_in(Reader *r, Word field, const char *what) {
  int64_t number = field_integer(&r->deck, field, what);
  if (number > 0 && number >> NUMBER_BITS == 0) return number;
  reject(verdict_of(r), r->deck.place, "expected %s, from 1 to 2^%d", what, NUMBER_BITS);
  return 1;
}

static DraftGroup *find_set(const Draft *scope, int dimension, const char *name) {
  for (size_t i = scope->group.count; i-- > 0;)
    if (scope->group.at[i].dimension == dimension && strcasecmp(scope->group.at[i].name, name) == 0)
      return &scope->group.at[i];
  return NULL;
}

// NULL without the parameter, or after an error.
static DraftGroup *open_set(Reader *r, int dimension, const char *key) {
  if (!parameter(r->card, key).at) return NULL;
  const char *name = required_name(r, key);
  if (!find_set(r->scope, dimension, name))
    DRAFT_PUSH(r->model, r->scope->group, (DraftGroup){.name = name, .dimension = dimension});
  return is_ok(r) ? find_set(r->scope, dimension, name) : NULL;
}

static void add_span(Reader *r, DraftGroup *set, Span span) {
  if (!set) return;
  Span *last = set->range.at ? &set->range.at[set->range.count - 1] : NULL;
  if (last && last->step == 1 && span.step == 1 && last->of == span.of &&
      last->last + 1 == span.first)
    last->last = span.last;
  else
    DRAFT_PUSH(r->model, set->range, span);
}

static void read_nodes(Reader *r) {
  KeywordFile *d = &r->deck;
  DraftGroup *set = open_set(r, 0, "NSET");
  Word system = parameter(r->card, "SYSTEM");
  if (system.length && !word_is(system, "R"))
    reject(verdict_of(r), r->place, "only rectangular coordinates can be read");
  for (; at_data(d); advance(r)) {
    Word rest = d->line;
    int64_t number = number_in(r, take_field(&rest), "a node's number");
    double x[6];
    for (int i = 0; i < 6; i++) x[i] = field_real(d, take_field(&rest), "a finite coordinate");
    if ((x[3] || x[4] || x[5]) && !memchr(d->line.at, '.', d->line.length) &&
        largest_magnitude(vec3(x[3], x[4], x[5])) > 1)
      reject(verdict_of(r), d->place,
             "this node has too many values (write decimals with a point, not a comma)");
    DRAFT_PUSH(r->model, r->scope->node, (DraftNode){number, vec3(x[0], x[1], x[2]), d->place});
    add_span(r, set, (Span){number, number, 1, SPAN_OF_NODES});
  }
}

// Solids are C3D8R and its like. The count is 0 for any other type.
static DraftSolid solid_type(const char *type) {
  const char *at = strcasestr(type, "C3D");
  long nodes = at && at - type <= 1 ? strtol(at + 3, NULL, 10) : 0;
  SolidShape shape = nodes == 4 || nodes == 10                  ? SOLID_TET
                     : nodes == 5                               ? SOLID_PYRAMID
                     : nodes == 6 || nodes == 15                ? SOLID_WEDGE
                     : nodes == 8 || nodes == 20 || nodes == 27 ? SOLID_HEX
                                                                : SOLID_SHAPES;
  return (DraftSolid){.shape = shape, .node_count = shape == SOLID_SHAPES ? 0 : (int)nodes};
}

// A solid's nodes go on over as many lines as they need.
static void read_solid(Reader *r, DraftSolid solid, Word rest) {
  int64_t corner[8] = {0};
  for (int i = 0; i < solid.node_count && is_ok(r); i++) {
    if (!trimmed(rest).length) advance(r), rest = r->deck.line;
    if (!at_data(&r->deck))
      reject(verdict_of(r), solid.place, "this element has too few nodes; is the file truncated?");
    Word field = take_field(&rest);
    if (i < CORNER_COUNT[solid.shape]) corner[i] = number_in(r, field, "a node's number");
  }
  if (trimmed(rest).length)
    reject(verdict_of(r), r->deck.place, "this element has more nodes than its type");
  draft_solid(r->scope, solid, corner);
}

static void read_elements(Reader *r) {
  KeywordFile *d = &r->deck;
  const char *type = required_name(r, "TYPE");
  DraftSolid solid = solid_type(type);
  DraftGroup *set = open_set(r, 3, "ELSET");
  bool beam = toupper((unsigned char)*type) == 'B' || toupper((unsigned char)*type) == 'T';
  for (; at_data(d); advance(r)) {
    Word rest = d->line;
    solid.number = number_in(r, take_field(&rest), "an element's number");
    solid.place = d->place;
    add_span(r, set, (Span){solid.number, solid.number, 1, SPAN_OF_SOLIDS});
    if (solid.node_count) {
      read_solid(r, solid, rest);
      continue;
    }
    DraftMarker marker = {solid.number};
    for (int i = 0; i < 4; i++) { // a connector's may be of another instance
      Word field = take_field(&rest);
      parse_integer(field.at, field.length, &marker.node[i]);
    }
    DRAFT_PUSH(r->model, r->scope->marker, marker);
    leave_out(r->model, beam ? "beams" : "shells", 1);
  }
}

static int64_t instance_offset(Reader *r, const char *name) {
  for (size_t i = 0; i < r->instances.count; i++)
    if (strcasecmp(r->instances.at[i].name, name) == 0) return (int64_t)(i + 1) << NUMBER_BITS;
  reject(verdict_of(r), r->deck.place, "there is no instance '%s'", name);
  return 0;
}

// A number, an instance's number as in "bolt.12", or a set that came before.
static void add_reference(Reader *r, DraftGroup *set, Word field, const char *instance, int of) {
  int64_t number;
  const char *dot = memrchr(field.at, '.', field.length), *digits = dot ? dot + 1 : field.at;
  if (parse_integer(digits, field.length - (size_t)(digits - field.at), &number)) {
    if (dot) instance = keep_name(&r->deck, (Word){field.at, (size_t)(dot - field.at)});
    number += *instance ? instance_offset(r, instance) : 0;
    add_span(r, set, (Span){number, number, 1, of});
    return;
  }
  const char *name = keep_name(&r->deck, field);
  if (*instance) name = pool_printf(r->model->pool, "%s.%s", instance, name);
  const DraftGroup *other = name ? find_set(r->scope, of == SPAN_OF_NODES ? 0 : 3, name) : NULL;
  if (!other)
    reject(verdict_of(r), r->deck.place, "there is no set '%s' before this line", name ? name : "");
  if (other && set->range.count + other->range.count > MAX_SPANS)
    reject(verdict_of(r), r->deck.place, "this set repeats other sets too often");
  for (size_t i = 0; other && other != set && i < other->range.count && is_ok(r); i++) {
    Span span = other->range.at[i];
    add_span(r, set, (Span){span.first, span.last, span.step, of});
  }
}

static void read_set(Reader *r, int dimension, const char *key, int of) {
  required_name(r, key);
  DraftGroup *set = open_set(r, dimension, key);
  const char *instance = keep_name(&r->deck, parameter(r->card, "INSTANCE"));
  bool generated = parameter(r->card, "GENERATE").at;
  if (of == SPAN_OF_NODES && parameter(r->card, "ELSET").at && set)
    add_reference(r, set, parameter(r->card, "ELSET"), instance, SPAN_OF_SOLIDS);
  for (; at_data(&r->deck) && set; advance(r)) {
    Word rest = r->deck.line;
    if (generated) {
      int64_t offset = *instance ? instance_offset(r, instance) : 0;
      int64_t first = number_in(r, take_field(&rest), "the first number");
      int64_t last = number_in(r, take_field(&rest), "the last number");
      add_span(r, set,
               (Span){first + offset, last + offset,
                      field_integer(&r->deck, take_field(&rest), "a step"), of});
    }
    while (!generated && rest.length) {
      Word field = take_field(&rest);
      if (field.length) add_reference(r, set, field, instance, of);
    }
  }
}

static void read_node_set(Reader *r) { read_set(r, 0, "NSET", SPAN_OF_NODES); }
static void read_element_set(Reader *r) { read_set(r, 3, "ELSET", SPAN_OF_SOLIDS); }

// Analytical surfaces have no nodes. A side that is not named stands for the whole element.
static void read_surface(Reader *r) {
  Word type = parameter(r->card, "TYPE");
  bool of_nodes = word_is(type, "NODE");
  if ((type.length && !of_nodes && !word_is(type, "ELEMENT")) || parameter(r->card, "COMBINE").at) {
    leave_out(r->model, "other cards", 1);
    return;
  }
  for (DraftGroup *set = open_set(r, 2, "NAME"); set && at_data(&r->deck); advance(r)) {
    Word rest = r->deck.line, items = take_field(&rest), side = take_field(&rest);
    bool named =
        side.length == 2 && starts_with(side, "S") && side.at[1] >= '1' && side.at[1] <= '6';
    if (items.length)
      add_reference(r, set, items, "",
                    of_nodes ? SPAN_OF_NODES
                    : named  ? side.at[1] - '0'
                             : SPAN_OF_SOLIDS);
  }
}

static Draft *open_scope(Reader *r) {
  if (r->scope != r->model)
    reject(verdict_of(r), r->place, "the part or instance before this has not ended");
  Draft *scope = pool_allocate(r->model->pool, 1, sizeof *scope);
  if (!scope) reject(verdict_of(r), r->place, OUT_OF_MEMORY);
  if (!scope) return r->scope;
  *scope = (Draft){.pool = r->model->pool, .diagnostic = r->model->diagnostic};
  return r->scope = scope;
}

static void read_part(Reader *r) {
  Named part = {required_name(r, "NAME"), open_scope(r)};
  DRAFT_PUSH(r->model, r->parts, part);
}

static void end_part(Reader *r) {
  if (r->scope->diagnostic.status != AUG_OK) reject(verdict_of(r), r->place, OUT_OF_MEMORY);
  r->scope = r->model;
}

static Vec3 take_vector(Reader *r, Word *rest) {
  double x[3];
  for (int i = 0; i < 3; i++) x[i] = field_real(&r->deck, take_field(rest), "a finite number");
  return vec3(x[0], x[1], x[2]);
}

// A translation, and then a rotation about the line through two points.
static void read_instance(Reader *r) {
  Named instance = {required_name(r, "NAME")};
  const char *part = required_name(r, "PART");
  for (size_t i = 0; i < r->parts.count; i++)
    if (strcasecmp(r->parts.at[i].name, part) == 0) instance.draft = r->parts.at[i].draft;
  if (!instance.draft)
    reject(verdict_of(r), r->place, "there is no part '%s' before this line", part);
  if (r->instances.count == MAX_INSTANCES)
    reject(verdict_of(r), r->place, "there are too many instances");
  if (is_ok(r)) DRAFT_PUSH(r->model, r->instances, instance);
  open_scope(r);
  r->placement = (Transform){mat_diagonal(1), zero3()};
  for (int line = 0; line < 2 && at_data(&r->deck); line++, advance(r)) {
    Word rest = r->deck.line;
    Vec3 from = take_vector(r, &rest);
    if (!rest.length && line == 0) {
      r->placement.shift = from;
      continue;
    }
    Vec3 axis = unit(sub(take_vector(r, &rest), from));
    Mat3 turn = rotation(axis, field_real(&r->deck, take_field(&rest), "an angle") * PI / 180);
    r->placement = (Transform){turn, add(from, mat_apply(turn, sub(r->placement.shift, from)))};
  }
}

static void end_instance(Reader *r) {
  Draft *own = r->scope, *model = r->model;
  if (own == model || !r->instances.count) reject(verdict_of(r), r->place, "no instance has begun");
  end_part(r);
  if (!is_ok(r)) return;
  Named instance = r->instances.at[r->instances.count - 1];
  int64_t offset = (int64_t)r->instances.count << NUMBER_BITS;
  DraftGroup whole = {.name = instance.name, .dimension = 3};
  add_span(r, &whole, (Span){offset, offset + model->number_mask, 1, SPAN_OF_SOLIDS});
  DRAFT_PUSH(model, model->group, whole);
  append_draft(model, instance.draft, instance.name, offset, r->placement);
  append_draft(model, own, instance.name, offset, r->placement);
}

static void ignore(Reader *r) { (void)r; }

static void refuse(Reader *r) {
  reject(verdict_of(r), r->place,
         "this keyword makes or moves nodes and cannot be read; write the mesh out flat");
}

// An empty *SYSTEM only returns to the global axes.
static void read_system(Reader *r) {
  if (at_data(&r->deck)) refuse(r);
}

static const struct {
  const char *name;
  void (*read)(Reader *);
} KEYWORDS[] = {
    {"*NODE", read_nodes},
    {"*ELEMENT", read_elements},
    {"*NSET", read_node_set},
    {"*ELSET", read_element_set},
    {"*SURFACE", read_surface},
    {"*PART", read_part},
    {"*ENDPART", end_part},
    {"*INSTANCE", read_instance},
    {"*ENDINSTANCE", end_instance},
    {"*ASSEMBLY", ignore},
    {"*ENDASSEMBLY", ignore},
    {"*HEADING", ignore},
    {"*SYSTEM", read_system},
    {"*NGEN", refuse},
    {"*NFILL", refuse},
    {"*NCOPY", refuse},
    {"*NMAP", refuse},
    {"*ELGEN", refuse},
    {"*ELCOPY", refuse},
};

// A keyword's line that ends in a comma goes on, if the next line holds a parameter.
static void read_keyword(Reader *r) {
  KeywordFile *d = &r->deck;
  r->card = d->line;
  r->place = d->place;
  Word rest = d->line, name = take_field(&rest);
  if (reads_as(name, "*INCLUDE") || parameter(r->card, "INPUT").at) {
    bool of_mesh =
        reads_as(name, "*INCLUDE") || reads_as(name, "*NODE") || reads_as(name, "*ELEMENT");
    if (of_mesh) include_file(d, parameter(r->card, "INPUT"));
  }
  for (advance(r); r->card.at[r->card.length - 1] == ',' && at_data(d) &&
                   memchr(d->line.at, '=', d->line.length);
       advance(r)) {
    const char *joined = pool_printf(r->model->pool, "%.*s%.*s", (int)r->card.length, r->card.at,
                                     (int)d->line.length, d->line.at);
    if (joined) r->card = (Word){joined, strlen(joined)};
  }
  size_t i = 0;
  while (i < COUNT_OF(KEYWORDS) && !reads_as(name, KEYWORDS[i].name)) i++;
  if (i < COUNT_OF(KEYWORDS))
    KEYWORDS[i].read(r);
  else if (!reads_as(name, "*INCLUDE"))
    leave_out(r->model, "other cards", 1);
}

bool is_abaqus(Bytes file) { return first_keyword(file).length > 0; }

void read_abaqus(Bytes file, const char *path, Draft *draft) {
  Reader r = {.deck = {.draft = draft, .comment = "**"}, .model = draft, .scope = draft};
  draft->number_mask = ((int64_t)1 << NUMBER_BITS) - 1;
  draft->sides = &SIDES;
  for (open_keyword_file(&r.deck, file, path); r.deck.line.at;)
    if (at_keyword(&r.deck))
      read_keyword(&r);
    else
      advance(&r);
  if (r.scope != draft)
    reject(&draft->diagnostic, r.deck.place,
           "the file is truncated: a part or instance does not end");
  // Parts that no assembly places stand where they are.
  for (size_t i = 0; !r.instances.count && i < r.parts.count && is_ok(&r); i++)
    append_draft(draft, r.parts.at[i].draft, r.parts.at[i].name, (int64_t)(i + 1) << NUMBER_BITS,
                 (Transform){mat_diagonal(1), zero3()});
}

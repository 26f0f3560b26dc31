// Gmsh's MSH 2.2 and 4.1, as text or binary.
#include "cursor.h"
#include "readers.h"

#include <inttypes.h>
#include <strings.h>

typedef struct {
  int dimension, nodes;
  SolidShape shape;
} ElementType;

// By Gmsh's type number, up to the fifth order. Corner nodes always come first.
static const ElementType TYPES[] = {
    [1] = {1, 2},
    [2] = {2, 3},
    [3] = {2, 4},
    [4] = {3, 4, SOLID_TET},
    [5] = {3, 8, SOLID_HEX},
    [6] = {3, 6, SOLID_WEDGE},
    [7] = {3, 5, SOLID_PYRAMID},
    [8] = {1, 3},
    [9] = {2, 6},
    [10] = {2, 9},
    [11] = {3, 10, SOLID_TET},
    [12] = {3, 27, SOLID_HEX},
    [13] = {3, 18, SOLID_WEDGE},
    [14] = {3, 14, SOLID_PYRAMID},
    [15] = {0, 1},
    [16] = {2, 8},
    [17] = {3, 20, SOLID_HEX},
    [18] = {3, 15, SOLID_WEDGE},
    [19] = {3, 13, SOLID_PYRAMID},
    [20] = {2, 9},
    [21] = {2, 10},
    [22] = {2, 12},
    [23] = {2, 15},
    [24] = {2, 15},
    [25] = {2, 21},
    [26] = {1, 4},
    [27] = {1, 5},
    [28] = {1, 6},
    [29] = {3, 20, SOLID_TET},
    [30] = {3, 35, SOLID_TET},
    [31] = {3, 56, SOLID_TET},
    [36] = {2, 16},
    [37] = {2, 25},
    [38] = {2, 36},
    [90] = {3, 40, SOLID_WEDGE},
    [91] = {3, 75, SOLID_WEDGE},
    [92] = {3, 64, SOLID_HEX},
    [93] = {3, 125, SOLID_HEX},
    [94] = {3, 216, SOLID_HEX},
};

// In 4.1, elements belong to entities and entities to groups.
typedef struct {
  int64_t dimension, entity;
  size_t group;
} Membership;

typedef struct {
  Cursor cursor;
  Draft *draft;
  bool version4, binary;
  size_t size; // of counts and tags in binary
  LIST(Membership) memberships;
  LIST(size_t) groups; // of the elements that are being read
} Reader;

enum { INT = 4 };

bool is_gmsh(Bytes file) {
  Cursor c = cursor_on(file, NULL, NULL);
  Word first = next_word(&c);
  return first.length > 0 && first.at[0] == '$' && strcasestr(file.at, "$MeshFormat");
}

static void read_format(Reader *r) {
  Cursor *c = &r->cursor;
  Place place = next_place(c);
  double version = next_real(c, "the format's version");
  r->binary = next_integer(c, INT, "the file type") != 0;
  int64_t size = next_integer(c, INT, "the data size");
  r->version4 = version == 4.1;
  r->size = r->version4 && size != INT ? 8 : INT;
  if (!r->version4 && (version < 2 || version >= 3))
    reject(c->diagnostic, place, "this is MSH %g; save the mesh as 4.1 or 2.2", version);
  if (r->binary && size != 8 && !(r->version4 && size == INT))
    reject(c->diagnostic, place, "the data size %" PRId64 " is not one that Gmsh writes", size);
  if (!r->binary) return;
  rest_of_line(c);
  c->binary = true;
  c->swapped = next_integer(c, INT, "the byte-order mark") != 1;
}

static void read_names(Reader *r) {
  Cursor *c = &r->cursor;
  for (int64_t n = next_count(c, INT, "the number of names"); n > 0 && cursor_ok(c); n--) {
    Place place = next_place(c);
    int64_t dimension = next_integer(c, INT, "a group's dimension");
    int64_t number = next_integer(c, INT, "a group's number");
    Word rest = rest_of_line(c);
    char *open = memchr(rest.at, '"', rest.length), *close = memrchr(rest.at, '"', rest.length);
    if (open == close) {
      reject(c->diagnostic, place, "expected a group's name in double quotes");
      return;
    }
    if (dimension < 0 || dimension > 3)
      reject(c->diagnostic, place, "a group's dimension must be from 0 to 3");
    size_t group = draft_group(r->draft, (int)dimension, number);
    Bytes name = {open + 1, (size_t)(close - open - 1)};
    if (cursor_ok(c) && name.size)
      r->draft->group.at[group].name = as_utf8(r->draft->pool, name).at;
  }
}

static void skip_integers(Cursor *c, int64_t count, size_t bytes, const char *what) {
  for (; count > 0 && cursor_ok(c); count--) next_integer(c, bytes, what);
}

// Bounds and parametric coordinates, which may be infinite.
static void skip_reals(Cursor *c, int64_t count) {
  for (; count > 0 && cursor_ok(c); count--)
    if (c->binary)
      next_integer(c, sizeof(double), "a coordinate");
    else
      next_word(c);
}

static void read_entity(Reader *r, int dimension, bool partitioned) {
  Cursor *c = &r->cursor;
  int64_t entity = next_integer(c, INT, "an entity's tag"), parent_dimension = dimension;
  if (partitioned) {
    parent_dimension = next_integer(c, INT, "a parent's dimension");
    next_integer(c, INT, "a parent's tag");
    skip_integers(c, next_count(c, r->size, "the number of partitions"), INT, "a partition");
  }
  skip_reals(c, dimension == 0 ? 3 : 6);
  for (int64_t n = next_count(c, r->size, "the number of groups"); n > 0 && cursor_ok(c); n--) {
    int64_t number = next_integer(c, INT, "a group's number");
    if (parent_dimension != dimension) continue; // a border between partitions
    size_t group = draft_group(r->draft, dimension, imaxabs(number));
    DRAFT_PUSH(r->draft, r->memberships, (Membership){dimension, entity, group});
  }
  if (dimension > 0)
    skip_integers(c, next_count(c, r->size, "the number of bounding entities"), INT, "an entity");
}

static void read_entity_lists(Reader *r, bool partitioned) {
  Cursor *c = &r->cursor;
  int64_t count[4];
  c->binary = r->binary;
  if (partitioned) {
    next_integer(c, r->size, "the number of partitions");
    skip_integers(c, 2 * next_count(c, r->size, "the number of ghosts"), INT, "a ghost entity");
  }
  for (int d = 0; d < 4; d++) count[d] = next_count(c, r->size, "the number of entities");
  for (int d = 0; d < 4; d++)
    for (int64_t i = 0; i < count[d] && cursor_ok(c); i++) read_entity(r, d, partitioned);
}

static void read_entities(Reader *r) { read_entity_lists(r, false); }
static void read_partitioned_entities(Reader *r) { read_entity_lists(r, true); }

static void read_node_number(Reader *r) {
  DraftNode node = {.place = next_place(&r->cursor)};
  node.number = next_integer(&r->cursor, r->size, "a node's number");
  DRAFT_PUSH(r->draft, r->draft->node, node);
}

static void read_position(Reader *r, size_t node) {
  double x[3];
  for (int i = 0; i < 3; i++) x[i] = next_real(&r->cursor, "a finite coordinate");
  if (cursor_ok(&r->cursor)) r->draft->node.at[node].position = vec3(x[0], x[1], x[2]);
}

// In 2.2 a section's count is text even when the rest is binary.
static int64_t read_count2(Reader *r, const char *what) {
  int64_t count = next_count(&r->cursor, INT, what);
  if (r->binary) rest_of_line(&r->cursor);
  r->cursor.binary = r->binary;
  return count;
}

// Returns the number of blocks.
static int64_t read_header4(Reader *r, const char *what) {
  r->cursor.binary = r->binary;
  int64_t blocks = next_count(&r->cursor, r->size, "the number of blocks");
  next_count(&r->cursor, r->size, what);
  skip_integers(&r->cursor, 2, r->size, "the range of numbers");
  return blocks;
}

static void read_node_list2(Reader *r, bool parametric) {
  Cursor *c = &r->cursor;
  for (int64_t n = read_count2(r, "the number of nodes"); n > 0 && cursor_ok(c); n--) {
    read_node_number(r);
    read_position(r, r->draft->node.count - 1);
    if (!parametric) continue;
    int64_t dimension = next_integer(c, INT, "an entity's dimension");
    next_integer(c, INT, "an entity's tag");
    skip_reals(c, dimension < 3 ? dimension : 0);
  }
}

static void read_nodes2(Reader *r) { read_node_list2(r, false); }
static void read_parametric_nodes2(Reader *r) { read_node_list2(r, true); }

static void read_nodes4(Reader *r) {
  Cursor *c = &r->cursor;
  for (int64_t blocks = read_header4(r, "the number of nodes"); blocks > 0 && cursor_ok(c);
       blocks--) {
    int64_t dimension = next_integer(c, INT, "an entity's dimension");
    next_integer(c, INT, "an entity's tag");
    bool parametric = next_integer(c, INT, "whether nodes are parametric");
    size_t first = r->draft->node.count;
    for (int64_t n = next_count(c, r->size, "a block's number of nodes"); n > 0 && cursor_ok(c);
         n--)
      read_node_number(r);
    for (size_t i = first; i < r->draft->node.count && cursor_ok(c); i++) {
      read_position(r, i);
      if (parametric && dimension <= 3) skip_reals(c, dimension);
    }
  }
}

static ElementType read_type(Cursor *c) {
  Place place = next_place(c);
  int64_t type = next_integer(c, INT, "an element type");
  if (type > 0 && type < (int64_t)COUNT_OF(TYPES) && TYPES[type].nodes) return TYPES[type];
  reject(c->diagnostic, place, "element type %" PRId64 " is not one that can be read", type);
  return TYPES[1];
}

static DraftSolid read_element_number(Reader *r) {
  DraftSolid solid = {.place = next_place(&r->cursor)};
  solid.number = next_integer(&r->cursor, r->size, "an element's number");
  return solid;
}

static void join_groups(Reader *r, int64_t member) {
  for (size_t g = 0; g < r->groups.count; g++)
    DRAFT_PUSH(r->draft, r->draft->group.at[r->groups.at[g]].member, member);
}

static void read_element_nodes(Reader *r, ElementType type, DraftSolid solid) {
  int64_t corner[8] = {0};
  for (int i = 0; i < type.nodes && cursor_ok(&r->cursor); i++) {
    int64_t node = next_integer(&r->cursor, r->size, "a node's number");
    if (i < 8) corner[i] = node;
    if (type.dimension < 3) join_groups(r, node);
  }
  leave_out(r->draft, "points, lines and faces", type.dimension < 3);
  if (type.dimension < 3 || !cursor_ok(&r->cursor)) return;
  join_groups(r, (int64_t)r->draft->solid.count);
  solid.shape = type.shape;
  solid.node_count = type.nodes;
  draft_solid(r->draft, solid, corner);
}

// An element's first tag is its group, or 0.
static void read_tags2(Reader *r, int dimension, int64_t tags) {
  int64_t number = tags > 0 ? next_integer(&r->cursor, INT, "a tag") : 0;
  skip_integers(&r->cursor, tags - 1, INT, "a tag");
  r->groups.count = 0;
  if (number) DRAFT_PUSH(r->draft, r->groups, draft_group(r->draft, dimension, number));
}

// Binary files give the type and the number of tags once for a run of elements.
static void read_elements2(Reader *r) {
  Cursor *c = &r->cursor;
  ElementType type = TYPES[1];
  int64_t run = 0, tags = 0;
  for (int64_t n = read_count2(r, "the number of elements"); n > 0 && cursor_ok(c); n--, run--) {
    if (r->binary && run <= 0) {
      type = read_type(c);
      run = next_count(c, INT, "a block's number of elements");
      tags = next_count(c, INT, "the number of tags");
    }
    DraftSolid solid = read_element_number(r);
    if (!r->binary) {
      type = read_type(c);
      tags = next_count(c, INT, "the number of tags");
    }
    read_tags2(r, type.dimension, tags);
    read_element_nodes(r, type, solid);
  }
}

static void read_elements4(Reader *r) {
  Cursor *c = &r->cursor;
  int64_t blocks = read_header4(r, "the number of elements");
  for (; blocks > 0 && cursor_ok(c); blocks--) {
    next_integer(c, INT, "an entity's dimension");
    int64_t entity = next_integer(c, INT, "an entity's tag");
    ElementType type = read_type(c);
    r->groups.count = 0;
    for (size_t i = 0; i < r->memberships.count; i++) {
      Membership m = r->memberships.at[i];
      if (m.dimension == type.dimension && m.entity == entity)
        DRAFT_PUSH(r->draft, r->groups, m.group);
    }
    int64_t count = next_count(c, r->size, "a block's number of elements");
    for (; count > 0 && cursor_ok(c); count--) read_element_nodes(r, type, read_element_number(r));
  }
}

static const struct {
  const char *name;
  void (*read[2])(Reader *); // 2.2, 4.1
} SECTIONS[] = {
    {"MeshFormat", {read_format, read_format}},
    {"PhysicalNames", {read_names, read_names}},
    {"Entities", {NULL, read_entities}},
    {"PartitionedEntities", {NULL, read_partitioned_entities}},
    {"Nodes", {read_nodes2, read_nodes4}},
    {"ParametricNodes", {read_parametric_nodes2, NULL}},
    {"Elements", {read_elements2, read_elements4}},
};

static bool ends_section(Word word, Word name) {
  return word.length == name.length + 4 && strncasecmp(word.at, "$End", 4) == 0 &&
         strncasecmp(word.at + 4, name.at, name.length) == 0;
}

// A section that we do not know is passed over.
static void read_section(Reader *r, Word name) {
  Cursor *c = &r->cursor;
  void (*read)(Reader *) = NULL;
  for (size_t i = 0; i < COUNT_OF(SECTIONS); i++)
    if (word_is(name, SECTIONS[i].name)) read = SECTIONS[i].read[r->version4];
  rest_of_line(c);
  if (read) read(r);
  c->binary = false;
  Place place = next_place(c);
  Word word = next_word(c);
  while (!read && word.length && !ends_section(word, name)) word = next_word(c);
  if (!ends_section(word, name))
    reject(c->diagnostic, place, "expected $End%.*s: %s",
           (int)(name.length < 40 ? name.length : 40), name.at,
           word.length ? "the section holds more than it counts" : "the file is truncated");
}

void read_gmsh(Bytes file, const char *path, Draft *draft) {
  Reader r = {.cursor = cursor_on(file, path, &draft->diagnostic), .draft = draft, .size = INT};
  Cursor *c = &r.cursor;
  for (Word word = next_word(c); word.length && cursor_ok(c); word = next_word(c))
    if (word.at[0] == '$') read_section(&r, (Word){word.at + 1, word.length - 1});
}

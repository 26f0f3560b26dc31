// From a draft to a mesh.
#include "draft.h"

#include "support/sort.h"

#include <inttypes.h>

// A hash table of places in a list. The caller says what makes two items the same.
typedef struct {
  int32_t *slot; // a place plus 1, or 0
  size_t mask;
  const Draft *draft;
} Index;

typedef bool Matches(const Draft *draft, int32_t item, const void *wanted);

static aug_status make_index(Pool *pool, const Draft *draft, size_t items, Index *index,
                             aug_error *error) {
  size_t size = 4;
  while (size < 2 * items) size *= 2;
  *index = (Index){.mask = size - 1, .draft = draft};
  NEW(pool, index->slot, size);
  return AUG_OK;
}

static uint64_t scramble(int64_t number) {
  uint64_t hash = (uint64_t)number * 0x9e3779b97f4a7c15U;
  return (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
}

static int32_t *look_up(const Index *index, uint64_t hash, Matches *matches, const void *wanted) {
  size_t at = (hash >> 32) & index->mask;
  while (index->slot[at] && !matches(index->draft, index->slot[at] - 1, wanted))
    at = (at + 1) & index->mask;
  return &index->slot[at];
}

static bool node_has_number(const Draft *draft, int32_t item, const void *number) {
  return draft->node.at[item].number == *(const int64_t *)number;
}

static bool solid_has_number(const Draft *draft, int32_t item, const void *number) {
  return draft->solid.at[item].number == *(const int64_t *)number;
}

static bool solid_has_corners(const Draft *draft, int32_t item, const void *wanted) {
  const DraftSolid *a = &draft->solid.at[item], *b = wanted;
  const int64_t *mine = &draft->corner.at[a->first_corner];
  const int64_t *theirs = &draft->corner.at[b->first_corner];
  int count = CORNER_COUNT[a->shape];
  if (a->shape != b->shape) return false;
  for (int i = 0; i < count; i++) {
    bool in_mine = false, in_theirs = false;
    for (int j = 0; j < count; j++) {
      in_mine |= theirs[i] == mine[j];
      in_theirs |= mine[i] == theirs[j];
    }
    if (!in_mine || !in_theirs) return false;
  }
  return true;
}

typedef struct {
  Draft *draft;
  Index nodes, solids; // by number
  Keyed *markers;      // in order of number
  int32_t *seen;       // the group that a tet or a node last joined
  int32_t *node_place; // [draft nodes] in the mesh, or -1
  int32_t *original;   // [solids] the first state with the same corners
  int32_t *first_tet;  // [solids + 1]
} Finisher;

static int32_t find_node(const Finisher *f, int64_t number) {
  return *look_up(&f->nodes, scramble(number), node_has_number, &number) - 1;
}

static aug_status index_nodes(Finisher *f, aug_error *error) {
  const Draft *d = f->draft;
  TRY(make_index(d->pool, d, d->node.count, &f->nodes, error));
  for (size_t i = 0; i < d->node.count; i++) {
    const DraftNode *node = &d->node.at[i];
    int32_t *slot = look_up(&f->nodes, scramble(node->number), node_has_number, &node->number);
    REQUIRE(!*slot, node->place, "the node number %" PRId64 " is repeated",
            node->number & d->number_mask);
    *slot = (int32_t)i + 1;
  }
  return AUG_OK;
}

// Gmsh 2.2 writes an element once for each group that it is in, under new numbers.
static aug_status find_originals(Finisher *f, aug_error *error) {
  const Draft *d = f->draft;
  SCOPED Pool scratch = {0};
  Index by_corners;
  TRY(make_index(&scratch, d, d->solid.count, &by_corners, error));
  TRY(make_index(d->pool, d, d->solid.count, &f->solids, error));
  NEW(d->pool, f->original, d->solid.count);
  for (size_t i = 0; i < d->solid.count; i++) {
    const DraftSolid *solid = &d->solid.at[i];
    uint64_t hash = 0;
    for (int a = 0; a < CORNER_COUNT[solid->shape]; a++)
      hash += scramble(d->corner.at[solid->first_corner + (size_t)a]);
    int32_t *twin = look_up(&by_corners, hash, solid_has_corners, solid);
    int32_t *namesake =
        look_up(&f->solids, scramble(solid->number), solid_has_number, &solid->number);
    if (!*twin) *twin = (int32_t)i + 1;
    if (!*namesake) *namesake = (int32_t)i + 1;
    f->original[i] = *twin - 1;
    REQUIRE(f->original[*namesake - 1] == f->original[i], solid->place,
            "the element number %" PRId64 " is repeated", solid->number & d->number_mask);
  }
  return AUG_OK;
}

// Turns the corners' numbers into places in the draft, and keeps the nodes that they use.
static aug_status keep_used_nodes(Finisher *f, aug_error *error) {
  const Draft *d = f->draft;
  Mesh *mesh = d->mesh;
  NEW(d->pool, f->node_place, d->node.count);
  for (size_t i = 0; i < d->solid.count; i++) {
    const DraftSolid *solid = &d->solid.at[i];
    for (int a = 0; a < CORNER_COUNT[solid->shape]; a++) {
      int64_t *corner = &d->corner.at[solid->first_corner + (size_t)a];
      int32_t node = find_node(f, *corner);
      REQUIRE(node >= 0, solid->place,
              "element %" PRId64 " uses node %" PRId64 ", which does not exist",
              solid->number & d->number_mask, *corner & d->number_mask);
      *corner = node;
      f->node_place[node] = 1;
    }
  }
  for (size_t i = 0; i < d->node.count; i++)
    f->node_place[i] = f->node_place[i] ? mesh->node_count++ : -1;
  NEW(&mesh->pool, mesh->position, mesh->node_count);
  NEW(&mesh->pool, mesh->node_number, mesh->node_count);
  for (size_t i = 0; i < d->node.count; i++) {
    if (f->node_place[i] < 0) continue;
    mesh->position[f->node_place[i]] = d->node.at[i].position;
    mesh->node_number[f->node_place[i]] = d->node.at[i].number & d->number_mask;
  }
  return AUG_OK;
}

static int tets_of_solid(const Finisher *f, size_t index, Tet *tets) {
  const DraftSolid *solid = &f->draft->solid.at[index];
  if ((size_t)f->original[index] != index) return 0;
  int32_t corner[8];
  for (int a = 0; a < CORNER_COUNT[solid->shape]; a++)
    corner[a] = f->node_place[f->draft->corner.at[solid->first_corner + (size_t)a]];
  return split_solid(solid->shape, corner, tets);
}

static aug_status add_solid(const Finisher *f, size_t index, aug_error *error) {
  Mesh *mesh = f->draft->mesh;
  const DraftSolid *solid = &f->draft->solid.at[index];
  int64_t number = solid->number & f->draft->number_mask;
  Tet *tet = &mesh->tet[mesh->tet_count];
  int count = tets_of_solid(f, index, tet), flipped = 0;
  bool flat = count == 0;
  for (int i = 0; i < count; i++) {
    Orientation orientation = orient(mesh->position, &tet[i]);
    flat |= orientation == TET_FLAT;
    flipped += orientation == TET_FLIPPED;
    mesh->tet_number[mesh->tet_count++] = number;
  }
  REQUIRE(!flat, solid->place, "element %" PRId64 " is degenerate: it has no volume", number);
  REQUIRE(flipped == 0 || flipped == count, solid->place,
          "element %" PRId64 " is too distorted to be cut into tets: it folds over itself", number);
  mesh->reoriented += flipped > 0;
  mesh->solids_read[solid->counts_as][solid->node_count]++;
  return AUG_OK;
}

static aug_status make_tets(Finisher *f, const char *path, aug_error *error) {
  const Draft *d = f->draft;
  Mesh *mesh = d->mesh;
  size_t total = 0;
  Tet unused[12];
  for (size_t i = 0; i < d->solid.count; i++) total += (size_t)tets_of_solid(f, i, unused);
  TRY(require_room((double)total, IN_FILE(path), error));
  NEW(&mesh->pool, mesh->tet, total);
  NEW(&mesh->pool, mesh->tet_number, total);
  NEW(d->pool, f->first_tet, d->solid.count + 1);
  for (size_t i = 0; i < d->solid.count; i++) {
    if ((size_t)f->original[i] == i) TRY(add_solid(f, i, error));
    f->first_tet[i + 1] = mesh->tet_count;
  }
  return AUG_OK;
}

// A group on its way into the mesh.
typedef struct {
  const Finisher *f;
  Group group;
  int32_t mark;
} Gathering;

static void join(Gathering *g, int32_t item) {
  Draft *d = g->f->draft;
  if (item < 0 || g->f->seen[item] == g->mark) return;
  g->f->seen[item] = g->mark;
  if (!PUSHED(&d->mesh->pool, g->group.member, item))
    reject(&d->diagnostic, NOWHERE, OUT_OF_MEMORY);
}

// These take places in the draft, and pass over -1.
static void join_node(Gathering *g, int64_t node) {
  join(g, node < 0 ? -1 : g->f->node_place[node]);
}

static void join_solid(Gathering *g, int64_t index, int side) {
  const Finisher *f = g->f;
  if (index < 0) return;
  if (g->group.dimension == 3) {
    for (int32_t t = f->first_tet[f->original[index]]; t < f->first_tet[f->original[index] + 1];
         t++)
      join(g, t);
    return;
  }
  const DraftSolid *solid = &f->draft->solid.at[index];
  const char *corners = side ? (*f->draft->sides)[solid->shape][side - 1] : "12345678";
  for (; corners && *corners && *corners - '1' < CORNER_COUNT[solid->shape]; corners++)
    join_node(g, f->draft->corner.at[solid->first_corner + (size_t)(*corners - '1')]);
}

static bool spans(Span s, int64_t number) {
  return number >= s.first && number <= s.last && (number - s.first) % s.step == 0;
}

// By the span's numbers or by the draft's items, whichever are fewer.
static void join_span(Gathering *g, Span s) {
  const Draft *d = g->f->draft;
  bool nodes = s.of == SPAN_OF_NODES;
  int64_t items = (int64_t)(nodes ? d->node.count : d->solid.count),
          length = (s.last - s.first) / s.step;
  for (int64_t i = 0; i <= length && i < items; i++) {
    int64_t number = length < items ? s.first + i * s.step
                     : nodes        ? d->node.at[i].number
                                    : d->solid.at[i].number;
    if (!spans(s, number)) continue;
    if (nodes)
      join_node(g, find_node(g->f, number));
    else
      join_solid(g, *look_up(&g->f->solids, scramble(number), solid_has_number, &number) - 1, s.of);
  }
}

static void join_markers(Gathering *g, Span s) {
  const Draft *d = g->f->draft;
  size_t low = 0;
  for (size_t high = d->marker.count; low < high;) {
    size_t middle = (low + high) / 2;
    if ((int64_t)g->f->markers[middle].key < s.first)
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < d->marker.count && (int64_t)g->f->markers[low].key <= s.last; low++) {
    const DraftMarker *marker = &d->marker.at[g->f->markers[low].item];
    for (int c = 0; c < 4 && spans(s, marker->number); c++)
      join_node(g, find_node(g->f, marker->node[c]));
  }
}

// A set of elements gives a part for its solids, and a group for the nodes of its markers.
static aug_status add_group(const Finisher *f, const DraftGroup *from, int dimension, int32_t mark,
                            aug_error *error) {
  Mesh *mesh = f->draft->mesh;
  Gathering g = {f, {.number = from->number, .dimension = dimension}, mark};
  for (size_t i = 0; dimension == from->dimension && i < from->member.count; i++)
    if (dimension == 3)
      join_solid(&g, from->member.at[i], 0);
    else
      join_node(&g, find_node(f, from->member.at[i]));
  for (size_t i = 0; i < from->range.count; i++) {
    Span span = from->range.at[i];
    if (span.step < 1) span.step = 1;
    if (dimension == from->dimension) join_span(&g, span);
    if (dimension < 3 && span.of != SPAN_OF_NODES) join_markers(&g, span);
  }
  if (!g.group.member.count) return f->draft->diagnostic.status;
  g.group.name = from->name ? pool_printf(&mesh->pool, "%s", from->name)
                            : pool_printf(&mesh->pool, "%" PRId64, from->number);
  REQUIRE(g.group.name, NOWHERE, OUT_OF_MEMORY);
  PUSH(&mesh->pool, mesh->group, g.group);
  return f->draft->diagnostic.status;
}

static aug_status add_groups(Finisher *f, aug_error *error) {
  const Draft *d = f->draft;
  NEW(d->pool, f->seen, imax(d->mesh->node_count, d->mesh->tet_count));
  NEW(d->pool, f->markers, d->marker.count);
  for (size_t i = 0; i < d->marker.count; i++)
    f->markers[i] = (Keyed){(uint64_t)d->marker.at[i].number, (int32_t)i};
  sort_keyed(f->markers, d->marker.count);
  for (int32_t i = 0; i < (int32_t)d->group.count; i++) {
    const DraftGroup *group = &d->group.at[i];
    TRY(add_group(f, group, group->dimension, 2 * i + 1, error));
    if (group->dimension == 3 && d->marker.count) TRY(add_group(f, group, 2, 2 * i + 2, error));
  }
  return AUG_OK;
}

aug_status finish_draft(Draft *draft, const char *path, aug_error *error) {
  REQUIRE(draft->solid.count > 0, IN_FILE(path),
          "the mesh has no 3D solid elements; shells and beams cannot be used");
  REQUIRE(draft->solid.count <= MAX_ELEMENTS && draft->node.count <= MAX_ELEMENTS, IN_FILE(path),
          "the mesh is too large: the limit is %d nodes and as many elements", MAX_ELEMENTS);
  Finisher f = {.draft = draft};
  TRY(index_nodes(&f, error));
  TRY(find_originals(&f, error));
  TRY(keep_used_nodes(&f, error));
  TRY(make_tets(&f, path, error));
  return add_groups(&f, error);
}

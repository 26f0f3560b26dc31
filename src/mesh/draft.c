#include "draft.h"

#include <inttypes.h>

void draft_solid(Draft *draft, DraftSolid solid, const int64_t *nodes) {
  solid.first_corner = draft->corner.count;
  DRAFT_PUSH(draft, draft->solid, solid);
  for (int i = 0; i < CORNER_COUNT[solid.shape]; i++) DRAFT_PUSH(draft, draft->corner, nodes[i]);
}

size_t draft_group(Draft *draft, int dimension, int64_t number) {
  size_t i = draft->group.count;
  while (i-- > 0)
    if (draft->group.at[i].dimension == dimension && draft->group.at[i].number == number) return i;
  DRAFT_PUSH(draft, draft->group, (DraftGroup){.dimension = dimension, .number = number});
  return draft->group.count - 1;
}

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
  Index nodes;
  int32_t *node_place; // [draft nodes] in the mesh, or -1
  int32_t *original;   // [solids] the first solid with the same corners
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
    REQUIRE(!*slot, node->place, "the node number %" PRId64 " is repeated", node->number);
    *slot = (int32_t)i + 1;
  }
  return AUG_OK;
}

// Gmsh 2.2 writes an element once for each group that it is in, under new numbers.
static aug_status find_originals(Finisher *f, aug_error *error) {
  const Draft *d = f->draft;
  SCOPED Pool scratch = {0};
  Index by_corners, by_number;
  TRY(make_index(&scratch, d, d->solid.count, &by_corners, error));
  TRY(make_index(&scratch, d, d->solid.count, &by_number, error));
  NEW(d->pool, f->original, d->solid.count);
  for (size_t i = 0; i < d->solid.count; i++) {
    const DraftSolid *solid = &d->solid.at[i];
    uint64_t hash = 0;
    for (int a = 0; a < CORNER_COUNT[solid->shape]; a++)
      hash += scramble(d->corner.at[solid->first_corner + (size_t)a]);
    int32_t *twin = look_up(&by_corners, hash, solid_has_corners, solid);
    int32_t *namesake =
        look_up(&by_number, scramble(solid->number), solid_has_number, &solid->number);
    if (!*twin) *twin = (int32_t)i + 1;
    if (!*namesake) *namesake = (int32_t)i + 1;
    f->original[i] = *twin - 1;
    REQUIRE(f->original[*namesake - 1] == f->original[i], solid->place,
            "the element number %" PRId64 " is repeated", solid->number);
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
              "element %" PRId64 " uses node %" PRId64 ", which does not exist", solid->number,
              *corner);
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
    mesh->node_number[f->node_place[i]] = d->node.at[i].number;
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
  Tet *tet = &mesh->tet[mesh->tet_count];
  int count = tets_of_solid(f, index, tet), flipped = 0;
  bool flat = count == 0;
  for (int i = 0; i < count; i++) {
    Orientation orientation = orient(mesh->position, &tet[i]);
    flat |= orientation == TET_FLAT;
    flipped += orientation == TET_FLIPPED;
    mesh->tet_number[mesh->tet_count++] = solid->number;
  }
  REQUIRE(!flat, solid->place, "element %" PRId64 " is degenerate: it has no volume",
          solid->number);
  REQUIRE(flipped == 0 || flipped == count, solid->place,
          "element %" PRId64 " is too distorted to be cut into tets: it folds over itself",
          solid->number);
  mesh->reoriented += flipped > 0;
  mesh->solids_read[solid->shape][solid->node_count]++;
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

// `seen` marks the tets or nodes that already are in the group, with the group's `mark`.
static aug_status add_group(const Finisher *f, const DraftGroup *from, int32_t *seen, int32_t mark,
                            aug_error *error) {
  Mesh *mesh = f->draft->mesh;
  Group group = {.number = from->number, .dimension = from->dimension};
  group.name = from->name ? pool_printf(&mesh->pool, "%s", from->name)
                          : pool_printf(&mesh->pool, "%" PRId64, from->number);
  REQUIRE(group.name, NOWHERE, OUT_OF_MEMORY);
  for (size_t i = 0; i < from->member.count; i++) {
    int32_t first, end;
    if (from->dimension == 3) {
      first = f->first_tet[f->original[from->member.at[i]]];
      end = f->first_tet[f->original[from->member.at[i]] + 1];
    } else {
      int32_t node = find_node(f, from->member.at[i]);
      first = node < 0 ? -1 : f->node_place[node];
      end = first < 0 ? first : first + 1;
    }
    for (int32_t item = first; item < end; item++) {
      if (seen[item] != mark) PUSH(&mesh->pool, group.member, item);
      seen[item] = mark;
    }
  }
  if (group.member.count) PUSH(&mesh->pool, mesh->group, group);
  return AUG_OK;
}

aug_status finish_draft(Draft *draft, const char *path, aug_error *error) {
  REQUIRE(draft->solid.count > 0, IN_FILE(path),
          "the mesh has no 3D solid elements; it has %" PRId64 " points, lines or faces",
          draft->mesh->left_out);
  REQUIRE(draft->solid.count <= MAX_ELEMENTS && draft->node.count <= MAX_ELEMENTS, IN_FILE(path),
          "the mesh is too large: the limit is %d nodes and as many elements", MAX_ELEMENTS);
  Finisher f = {.draft = draft};
  TRY(index_nodes(&f, error));
  TRY(find_originals(&f, error));
  TRY(keep_used_nodes(&f, error));
  TRY(make_tets(&f, path, error));
  int32_t *seen;
  NEW(draft->pool, seen, most(draft->mesh->node_count, draft->mesh->tet_count));
  for (size_t i = 0; i < draft->group.count; i++)
    TRY(add_group(&f, &draft->group.at[i], seen, (int32_t)i + 1, error));
  return AUG_OK;
}

// Gathers the elements, nodes and faces of a draft's groups.
#include "group.h"
#include "numbered.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
  const Numbered *n;
  int32_t *seen; // the mark of the group that an element or a node last joined
  int32_t mark;
  Group group;
} Gathering;

#define KEEP(g, list, ...)                                                                         \
  (PUSHED(&(g)->n->mesh->pool, (g)->group.list, __VA_ARGS__)                                       \
       ? (void)0                                                                                   \
       : reject(&(g)->n->draft->diagnostic, NOWHERE, OUT_OF_MEMORY))

// This and the next pass over -1.
static void join(Gathering *g, int32_t item) {
  if (item < 0 || g->seen[item] == g->mark) return;
  g->seen[item] = g->mark;
  KEEP(g, member, item);
}

static void join_face(Gathering *g, Ring ring) {
  bool whole = true;
  for (int c = 0; c < ring.count; c++) join(g, ring.node[c]), whole &= ring.node[c] >= 0;
  Polygon polygon = polygon_of(ring);
  if (!whole || polygon.node[2] < 0) return;
  polygon.node[4] = centre_of(g->n, polygon);
  KEEP(g, face, polygon);
}

static int32_t mesh_node(const Numbered *n, int64_t number) {
  const int32_t node = find_node(n, number);
  return node < 0 ? -1 : n->node_place[node];
}

static void join_numbered_face(Gathering *g, const int64_t *number, int count) {
  Ring ring = {0};
  for (int c = 0; c < count; c++)
    if (number[c] || c < 3) ring.node[ring.count++] = mesh_node(g->n, number[c]);
  join_face(g, ring);
}

// A collapsed hex keeps a hex's side numbers.
static void join_side(Gathering *g, size_t index, int side) {
  const DraftSolid *solid = &g->n->draft->solid.at[index];
  const Corners corners = corners_of(g->n, index);
  Ring ring = {0};
  for (const char *c = (*g->n->draft->sides)[solid->written ? SOLID_HEX : solid->shape][side - 1];
       c && *c; c++)
    ring.node[ring.count++] =
        corners.node[solid->written ? solid->written >> 2 * (*c - '1') & 3 : *c - '1'];
  join_face(g, ring);
}

static void join_solid(Gathering *g, int64_t index, int of) {
  const Numbered *n = g->n;
  if (index < 0) return;
  const size_t original = (size_t)n->original[index];
  if (g->group.dimension == 3) {
    for (int32_t t = n->first_element[original]; t < n->first_element[original + 1]; t++)
      join(g, t);
  } else if (of == SPAN_OF_SOLIDS) {
    const Corners corners = corners_of(n, original);
    for (int c = 0; c < CORNER_COUNT[n->draft->solid.at[original].shape]; c++)
      join(g, corners.node[c]);
  } else if (of == SPAN_OF_FREE_SIDES) {
    const Faces faces = faces_of_solid(n, original);
    for (int f = 0; f < faces.count; f++)
      if (n->exposed[original] >> f & 1) join_face(g, faces.face[f]);
  } else {
    join_side(g, (size_t)index, of);
  }
}

static void join_span(Gathering *g, Span s) {
  if (s.of == SPAN_OF_NODES)
    FOR_SPAN (w, s, g->n->node_numbers) join(g, mesh_node(g->n, w.number));
  else
    FOR_SPAN (w, s, g->n->solid_numbers) join_solid(g, find_solid(g->n, w.number), s.of);
}

static void join_markers(Gathering *g, Span s) {
  FOR_SPAN (w, s, g->n->marker_numbers) {
    const int32_t index = find_marker(g->n, w.number);
    if (index < 0) continue;
    const DraftMarker *marker = &g->n->draft->marker.at[index];
    for (int c = 0; c < 8; c++) join(g, mesh_node(g->n, marker->node[c]));
    if (marker->corners && g->group.dimension == 2)
      join_numbered_face(g, marker->node, marker->corners);
  }
}

// A centre moves with its corners, so it is held wherever they all are.
static void join_centres(Gathering *g) {
  for (size_t i = 0, count = g->group.member.count; i < count; i++)
    FOR_MATCHES (c, &g->n->centres, hash_number(g->group.member.at[i])) {
      const Centre *centre = &g->n->centre.at[c];
      int held = 0;
      while (held < centre->count && g->seen[centre->corner[held]] == g->mark) held++;
      if (held == centre->count) join(g, g->n->first_centre + c);
    }
}

static int compare_polygons(const void *left, const void *right) {
  const int32_t *a = ((const Polygon *)left)->node, *b = ((const Polygon *)right)->node;
  int c = 0;
  while (c < POLYGON_NODES - 1 && a[c] == b[c]) c++;
  return (a[c] > b[c]) - (a[c] < b[c]);
}

static void drop_repeats(Polygons *faces) {
  if (!faces->count) return;
  qsort(faces->at, faces->count, sizeof *faces->at, compare_polygons);
  size_t kept = 1;
  for (size_t i = 1; i < faces->count; i++)
    if (compare_polygons(&faces->at[i], &faces->at[kept - 1])) faces->at[kept++] = faces->at[i];
  faces->count = kept;
}

// A set of elements gives a part for its solids, and a surface for its markers.
static aug_status gather(Gathering *g, const DraftGroup *from, int dimension, aug_error *error) {
  const Draft *d = g->n->draft;
  Mesh *mesh = g->n->mesh;
  g->group =
      (Group){.number = from->number, .dimension = dimension, .has_section = from->has_section};
  g->mark++;
  for (size_t i = 0; dimension == from->dimension && i < from->member.count; i++)
    if (dimension == 3)
      join_solid(g, from->member.at[i], SPAN_OF_SOLIDS);
    else
      join(g, mesh_node(g->n, from->member.at[i]));
  for (size_t i = 0; i < from->face.count; i++) join_numbered_face(g, from->face.at[i].node, 4);
  FOR_ITEMS (span, from->range) {
    if (dimension == from->dimension) join_span(g, *span);
    if (dimension < 3 && span->of != SPAN_OF_NODES && d->sets_hold_markers) join_markers(g, *span);
  }
  if (dimension < 3) join_centres(g);
  TRY(d->diagnostic.status);
  if (!g->group.member.count) return AUG_OK;
  sort_places(g->group.member.at, g->group.member.count);
  drop_repeats(&g->group.face);
  g->group.name = from->name ? pool_printf(&mesh->pool, "%s", from->name)
                             : pool_printf(&mesh->pool, "%" PRId64, from->number);
  REQUIRE(g->group.name, NOWHERE, OUT_OF_MEMORY);
  return add_group(mesh, g->group, error);
}

aug_status gather_groups(Numbered *n, aug_error *error) {
  const Draft *d = n->draft;
  Gathering g = {n};
  NEW(d->pool, g.seen, imax(n->mesh->node_count, n->mesh->element_count));
  FOR_ITEMS (group, d->group) {
    for (size_t i = 0; i < group->range.count; i++)
      if (group->range.at[i].of == SPAN_OF_FREE_SIDES) TRY(find_exposed(n, error));
    TRY(gather(&g, group, group->dimension, error));
    if (group->dimension == 3 && d->marker.count && d->sets_hold_markers)
      TRY(gather(&g, group, 2, error));
  }
  return AUG_OK;
}

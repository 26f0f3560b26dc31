// From a draft's shells and faces to a mesh of triangles, for a rigid surface.
#include "group.h"
#include "numbered.h"

#include <inttypes.h>

typedef struct {
  Numbered n;
  const char *path;
  LIST(int32_t) corner; // four for each triangle, as places in the draft
  LIST(int64_t) number;
  Lookup by_corners;
} Sheet;

// Once, however many groups or faces have it; and not at all if it has no area.
static aug_status add_triangle(Sheet *s, int32_t a, int32_t b, int32_t c, int64_t number,
                               Places *part, aug_error *error) {
  const Draft *d = s->n.draft;
  const Vec3 x[] = {d->node.at[a].position, d->node.at[b].position, d->node.at[c].position};
  if (a == b || b == c || c == a ||
      !(element_quality(x, (Element){(int32_t[]){0, 1, 2, 2}, TET_CORNERS}) > 1e-9))
    return AUG_OK;
  const uint32_t hash =
      (uint32_t)(scramble((uint64_t)a) + scramble((uint64_t)b) + scramble((uint64_t)c));
  int32_t place = -1;
  FOR_MATCHES (i, &s->by_corners, hash) {
    const Element old = {&s->corner.at[TET_CORNERS * i], TET_CORNERS};
    if (has_node(old, a) && has_node(old, b) && has_node(old, c)) place = i;
  }
  if (place < 0) {
    place = (int32_t)s->number.count;
    REQUIRE(place < MAX_ELEMENTS && lookup_add(d->pool, &s->by_corners, hash), NOWHERE,
            OUT_OF_MEMORY);
    for (int k = 0; k < TET_CORNERS; k++) PUSH(d->pool, s->corner, k == 0 ? a : k == 1 ? b : c);
    PUSH(d->pool, s->number, number ? number & d->number_mask : place + 1);
  }
  if (part) PUSH(d->pool, *part, place);
  return AUG_OK;
}

// A quadrilateral is cut from its lowest node, so that its copies are cut alike.
static aug_status add_face(Sheet *s, const int64_t *node, int corners, int64_t number, Places *part,
                           aug_error *error) {
  int32_t place[4], first = 0;
  if (corners == 4 && !node[3]) corners = 3;
  for (int c = 0; c < corners; c++) {
    REQUIRE((place[c] = find_node(&s->n, node[c])) >= 0, IN_FILE(s->path),
            "a shell or a face uses node %" PRId64 ", which does not exist",
            node[c] & s->n.draft->number_mask);
    if (place[c] < place[first]) first = c;
  }
  for (int c = 1; c + 1 < corners; c++)
    TRY(add_triangle(s, place[first], place[(first + c) % corners],
                     place[(first + c + 1) % corners], number, part, error));
  return AUG_OK;
}

// `by_part` finds the markers.
static aug_status gather_part(Sheet *s, const DraftGroup *from, const Lookup *by_part, Places *part,
                              aug_error *error) {
  SCOPED Pool scratch = {0};
  const Draft *d = s->n.draft;
  Places markers = {0};
  FOR_ITEMS (face, from->face) TRY(add_face(s, face->node, 4, 0, part, error));
  TRY(markers_of_group(&s->n, from, by_part, &scratch, &markers, error));
  FOR_ITEMS (i, markers) {
    const DraftMarker *m = &d->marker.at[*i];
    TRY(add_face(s, m->node, m->corners, m->number, part, error));
  }
  return AUG_OK;
}

static aug_status gather_parts(Sheet *s, aug_error *error) {
  const Draft *d = s->n.draft;
  Mesh *mesh = d->mesh;
  Lookup by_part = {0};
  FOR_ITEMS (m, d->marker) {
    REQUIRE(lookup_add(d->pool, &by_part, hash_number(m->part)), NOWHERE, OUT_OF_MEMORY);
    TRY(add_face(s, m->node, m->corners, m->number, NULL, error));
  }
  FOR_ITEMS (from, d->group) {
    Places all = {0};
    Group part = {from->name ? pool_printf(&mesh->pool, "%s", from->name)
                             : pool_printf(&mesh->pool, "%" PRId64, from->number),
                  from->number, 3};
    REQUIRE(part.name, NOWHERE, OUT_OF_MEMORY);
    TRY(gather_part(s, from, &by_part, &all, error));
    sort_unique(&all);
    FOR_ITEMS (triangle, all) PUSH(&mesh->pool, part.member, *triangle);
    if (all.count) TRY(add_group(mesh, part, error));
  }
  return AUG_OK;
}

aug_status finish_sheet(Draft *d, const char *path, aug_error *error) {
  Mesh *mesh = d->mesh;
  Sheet s = {{d, mesh}, path};
  int32_t *place; // plus 1
  TRY(index_numbers(&s.n, error));
  TRY(gather_parts(&s, error));
  REQUIRE(s.number.count, IN_FILE(path),
          "the mesh has no 3D solid elements, and no shells or faces");
  NEW(d->pool, place, d->node.count);
  NEW(&mesh->pool, mesh->position, d->node.count);
  NEW(&mesh->pool, mesh->node_number, d->node.count);
  NEW(&mesh->pool, mesh->elements.node, s.corner.count);
  NEW(&mesh->pool, mesh->element_number, s.number.count);
  for (size_t i = 0; i < s.corner.count; i++) {
    const int32_t node = s.corner.at[i];
    if (!place[node]) {
      mesh->position[mesh->node_count] = d->node.at[node].position;
      mesh->node_number[mesh->node_count] = d->node.at[node].number & d->number_mask;
      place[node] = ++mesh->node_count;
    }
    mesh->elements.node[i] = place[node] - 1;
    mesh->element_number[i / TET_CORNERS] = s.number.at[i / TET_CORNERS];
  }
  mesh->elements.width = TET_CORNERS, mesh->element_count = (int32_t)s.number.count;
  mesh->is_sheet = true;
  TRY(list_lost(&s.n, error));
  FOR_ITEMS (item, mesh->left_out) item->count = d->reading.sheet ? 0 : item->lost;
  return AUG_OK;
}

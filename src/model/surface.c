// Finds a mesh's outer faces and its connected pieces.
#include "surface.h"

#include "backend.h"
#include "support/forest.h"
#include "support/sort.h"

typedef LIST(MatchedSide) MatchedSides;

// Two tets' copies of a face share their lowest node, so each node's few faces are matched alone.
static aug_status match_sides(const SideSearch *search, int32_t node_count, Pool *pool,
                              MatchedSides *wanted, aug_error *error) {
  SCOPED Pool scratch = {0};
  int32_t *start, *side, sides = 4 * search->tet_count;
  NEW(&scratch, start, node_count + 1);
  NEW(&scratch, side, sides);
  for (int32_t s = 0; s < sides; s++) start[face_of(search, s).node[0] + 1]++;
  open_buckets(start, node_count);
  for (int32_t s = 0; s < sides; s++) side[start[face_of(search, s).node[0] + 1]++] = s;

  LIST(Keyed) faces = {0};
  for (int32_t node = 0; node < node_count; node++) {
    faces.count = 0;
    for (int32_t i = start[node]; i < start[node + 1]; i++)
      PUSH(&scratch, faces, (Keyed){other_nodes(face_of(search, side[i])), side[i]});
    sort_keyed(faces.at, faces.count);
    for (size_t i = 0; i < faces.count; i++) {
      const Keyed *own = &faces.at[i];
      const Keyed *twin = i > 0 && own[-1].key == own->key                ? own - 1
                          : i + 1 < faces.count && own[1].key == own->key ? own + 1
                                                                          : NULL;
      const MatchedSide matched = {own->item, twin ? twin->item / 4 : -1};
      if (is_wanted(search, matched)) PUSH(pool, *wanted, matched);
    }
  }
  return AUG_OK;
}

aug_status find_surface(const SideSearch *search, int32_t node_count, Backend *sorter, Pool *pool,
                        Surface *surface, Surface *hidden, aug_error *error) {
  SCOPED Pool scratch = {0};
  MatchedSides wanted = {0};
  const SetUpTable *device = set_up_of(sorter);
  if (device) NEW(&scratch, wanted.at, 4 * search->tet_count);
  if (!device || !device->match_sides(sorter, search, wanted.at, &wanted.count)) {
    wanted = (MatchedSides){0};
    TRY(match_sides(search, node_count, &scratch, &wanted, error));
  }
  FOR_ITEMS (m, wanted) {
    Surface *list = m->neighbor < 0 ? surface : hidden;
    PUSH(pool, *list, (SurfaceFace){face_of(search, m->side), m->side / 4, m->neighbor});
  }
  return AUG_OK;
}

aug_status find_pieces(const Tet *tet, int32_t tet_count, int32_t node_count, Pool *pool,
                       int32_t **node_piece, int32_t *piece_count, aug_error *error) {
  int32_t *parent;
  NEW(pool, parent, node_count);
  plant_forest(parent, node_count);
  for (int32_t t = 0; t < tet_count; t++)
    for (int c = 1; c < 4; c++) unite(parent, tet[t].node[0], tet[t].node[c]);
  *piece_count = 0;
  for (int32_t node = 0; node < node_count; node++)
    parent[node] = parent[node] == node ? (*piece_count)++ : parent[parent[node]];
  *node_piece = parent;
  return AUG_OK;
}

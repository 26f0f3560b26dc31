// Finds a mesh's outer faces and its connected pieces.
#include "surface.h"

#include "support/forest.h"
#include "support/sort.h"

// Side s of tet t is number 4t + s. The face starts at its lowest node.
static Face face_of(const Tet *tet, int32_t side) {
  const int32_t *node = tet[side / 4].node;
  int32_t a = node[side_corner(side % 4, 0)], b = node[side_corner(side % 4, 1)],
          c = node[side_corner(side % 4, 2)];
  if (a < b && a < c) return (Face){{a, b, c}};
  return b < c ? (Face){{b, c, a}} : (Face){{c, a, b}};
}

// Two tets' copies of a face share their lowest node, so each node's few faces are matched alone.
aug_status find_surface(const Tet *tet, int32_t tet_count, int32_t node_count, const bool *inner,
                        bool between, Pool *pool, Surface *surface, Surface *hidden,
                        aug_error *error) {
  SCOPED Pool scratch = {0};
  int32_t *start, *side, sides = 4 * tet_count;
  NEW(&scratch, start, node_count + 1);
  NEW(&scratch, side, sides);
  for (int32_t s = 0; s < sides; s++) start[face_of(tet, s).node[0] + 1]++;
  open_buckets(start, node_count);
  for (int32_t s = 0; s < sides; s++) side[start[face_of(tet, s).node[0] + 1]++] = s;

  LIST(Keyed) faces = {0};
  for (int32_t node = 0; node < node_count; node++) {
    faces.count = 0;
    for (int32_t i = start[node]; i < start[node + 1]; i++) {
      Face face = face_of(tet, side[i]);
      uint64_t low = (uint64_t)imin(face.node[1], face.node[2]);
      PUSH(&scratch, faces,
           (Keyed){low << 32 | (uint64_t)imax(face.node[1], face.node[2]), side[i]});
    }
    sort_keyed(faces.at, faces.count);
    for (size_t i = 0; i < faces.count; i++) {
      const Keyed *own = &faces.at[i];
      const Keyed *twin = i > 0 && own[-1].key == own->key                ? own - 1
                          : i + 1 < faces.count && own[1].key == own->key ? own + 1
                                                                          : NULL;
      SurfaceFace face = {face_of(tet, own->item), own->item / 4, twin ? twin->item / 4 : -1};
      if (!twin) PUSH(pool, *surface, face);
      if (twin && inner && inner[face.neighbor] && (between || !inner[face.tet]))
        PUSH(pool, *hidden, face);
    }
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

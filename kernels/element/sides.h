// The sides of a mesh's tets, as the host and a GPU both match them. Side s of tet t is 4t + s.
#pragma once

#include "math/tet.h"
#include "world/model.h"

// Which sides are wanted: those that no other tet has, and if `inner` is not NULL those that are
// hidden by the tets that it marks; but unless `between`, not those of two such tets.
typedef struct SideSearch {
  const int32_t *corner; // four nodes for each tet
  int32_t tet_count;
  const bool *inner;
  bool between;
} SideSearch;

typedef struct MatchedSide {
  int32_t side, neighbor; // the tet in front of it, or -1
} MatchedSide;

// It starts at its lowest node.
INLINE Face face_of(const SideSearch *s, int32_t side) {
  const int32_t *node = &s->corner[side - side % 4];
  const int32_t a = node[side_corner(side % 4, 0)], b = node[side_corner(side % 4, 1)],
                c = node[side_corner(side % 4, 2)];
  const Face from_a = {{a, b, c}, 0, 0}, from_b = {{b, c, a}, 0, 0}, from_c = {{c, a, b}, 0, 0};
  return a < b && a < c ? from_a : b < c ? from_b : from_c;
}

// Sides are sorted by their lowest node, then by this, and then by number.
INLINE uint64_t other_nodes(Face f) {
  return (uint64_t)imin(f.node[1], f.node[2]) << 32 | (uint64_t)imax(f.node[1], f.node[2]);
}

INLINE bool is_wanted(const SideSearch *s, MatchedSide m) {
  return m.neighbor < 0 ||
         (s->inner && s->inner[m.neighbor] && (s->between || !s->inner[m.side / 4]));
}

// Solids into tets. Each quadrilateral is cut along the diagonal from its lowest-numbered node,
// which both solids that share it agree on. The solid's own lowest node then lies on the cuts of
// all faces that touch it, so the cone from that node over the other faces fills the solid
// (Dompierre and others, 1999).
#include "draft.h"

const int CORNER_COUNT[SOLID_SHAPES] = {4, 5, 6, 8};

// Anticlockwise from outside. A triangle ends in -1.
static const struct {
  int count;
  int corner[6][4];
} FACES[SOLID_SHAPES] = {
    [SOLID_PYRAMID] = {5,
                       {{0, 3, 2, 1}, {0, 1, 4, -1}, {1, 2, 4, -1}, {2, 3, 4, -1}, {3, 0, 4, -1}}},
    [SOLID_WEDGE] = {5, {{0, 2, 1, -1}, {3, 4, 5, -1}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
    [SOLID_HEX] =
        {6, {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}},
};

static int lowest(const int32_t *node, int count) {
  int at = 0;
  for (int i = 1; i < count; i++)
    if (node[i] < node[at]) at = i;
  return at;
}

int split_solid(SolidShape shape, const int32_t *corner, Tet *tets) {
  if (shape == SOLID_TET) {
    memcpy(tets->node, corner, sizeof tets->node);
    return 1;
  }
  int32_t apex = corner[lowest(corner, CORNER_COUNT[shape])];
  int count = 0;
  for (int f = 0; f < FACES[shape].count; f++) {
    const int *face = FACES[shape].corner[f];
    int32_t node[4];
    int sides = face[3] < 0 ? 3 : 4;
    for (int i = 0; i < sides; i++) node[i] = corner[face[i]];
    int first = lowest(node, sides);
    if (node[first] == apex) continue;
    for (int i = 1; i + 1 < sides; i++) {
      int32_t a = node[first], b = node[(first + i) % sides], c = node[(first + i + 1) % sides];
      if (a != b && b != c && c != a) tets[count++] = (Tet){{apex, a, b, c}}; // else collapsed
    }
  }
  return count;
}

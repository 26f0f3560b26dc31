// Solids into tets. Each quadrilateral is cut along the diagonal from its lowest-numbered node,
// which both solids that share it agree on. The solid's own lowest node then lies on the cuts of
// all faces that touch it, so the cone from that node over the other faces fills the solid
// (Dompierre and others, 1999).
#include "split.h"

const int CORNER_COUNT[SOLID_SHAPES] = {4, 5, 6, 8};

// Anticlockwise from outside. A triangle ends in -1.
static const struct {
  int count;
  int corner[6][4];
} FACES[SOLID_SHAPES] = {
    [SOLID_TET] = {4, {{0, 2, 1, -1}, {0, 1, 3, -1}, {1, 2, 3, -1}, {2, 0, 3, -1}}},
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

Faces faces_of(SolidShape shape, const int32_t *corner) {
  Faces faces = {0};
  for (int f = 0; f < FACES[shape].count; f++) {
    const int *face = FACES[shape].corner[f], sides = face[3] < 0 ? 3 : 4;
    Ring ring = {0};
    for (int i = 0; i < sides; i++)
      if (corner[face[i]] != corner[face[(i + 1) % sides]])
        ring.node[ring.count++] = corner[face[i]];
    if (ring.count >= 3) faces.face[faces.count++] = ring;
  }
  return faces;
}

Polygon polygon_of(Ring ring) {
  Polygon polygon = {{-1, -1, -1, -1, -1}};
  for (int32_t i = 0, last = -1; i < ring.count; last = polygon.node[i++]) {
    int32_t next = INT32_MAX;
    for (int c = 0; c < ring.count; c++)
      if (ring.node[c] > last) next = imin(next, ring.node[c]);
    if (next == INT32_MAX) break;
    polygon.node[i] = next;
  }
  return polygon;
}

int cone_over(Ring face, int32_t centre, int32_t apex, Tet *tets) {
  const int first = lowest(face.node, face.count), skipped = centre < 0;
  const int32_t a = centre < 0 ? face.node[first] : centre;
  int count = 0;
  for (int i = skipped; i < face.count - skipped && a != apex; i++) {
    int32_t b = face.node[(first + i) % face.count], c = face.node[(first + i + 1) % face.count];
    if (a != b && a != c) tets[count++] = (Tet){{apex, a, b, c}};
  }
  return count;
}

int split_solid(SolidShape shape, const int32_t *corner, Tet *tets) {
  if (shape == SOLID_TET) {
    memcpy(tets->node, corner, sizeof tets->node);
    return 1;
  }
  const Faces faces = faces_of(shape, corner);
  const int32_t apex = corner[lowest(corner, CORNER_COUNT[shape])];
  int count = 0;
  for (int f = 0; f < faces.count; f++) count += cone_over(faces.face[f], -1, apex, &tets[count]);
  return count;
}

void write_as_hex(SolidShape shape, const int32_t *corner, Element hex) {
  static const char *const CORNERS[SOLID_SHAPES] = {
      [SOLID_PYRAMID] = "01234444", [SOLID_WEDGE] = "01223455", [SOLID_HEX] = "01234567"};
  for (int c = 0; c < HEX_CORNERS; c++) hex.node[c] = corner[CORNERS[shape][c] - '0'];
}

// Marks each axis of a hex along which the mesh is only a few hexes thick, and each of its
// sides that is free.
//
// A strain that varies along such an axis is a wall's bending, which the hexes' centres are too few
// to carry. In a thicker body the centres carry nearly all of it, and what is left zigzags.
#include "layers.h"

#include "math/walsh.h"
#include "support/sort.h"

enum { MOST_LAYERS = 5, HEX_SIDES = 6, MOST_AT_NODE = 64 };

// The mesh, with its hexes' corners by node.
typedef struct {
  Connectivity elements;
  int32_t *first, *corner;
  const Vec3 *position;
  const uint8_t *fixed;
} Incidence;

typedef struct {
  int32_t element;
  int side;
} HexSide;

// The bit of ξ, η or ζ that is the same all over a side.
static uint32_t axis_of(int side) {
  return 7 &
         ~(uint32_t)(corner_bits(hex_side_corner(side, 0)) ^ corner_bits(hex_side_corner(side, 2)));
}

static uint32_t free_bit(int side) {
  const bool ahead = (uint32_t)corner_bits(hex_side_corner(side, 0)) & axis_of(side);
  return axis_of(side) << (FIRST_FREE_BIT + (ahead ? 0 : 3));
}

static HexSide opposite(HexSide s) {
  int other = 0;
  while (other == s.side || axis_of(other) != axis_of(s.side)) other++;
  return (HexSide){s.element, other};
}

// The same side as the next hex has it. The element is -1 if there is none. The search gives
// up at a crowded node, so that its cost stays in proportion to the mesh.
static HexSide twin_of(const Incidence *in, HexSide s) {
  const Face face = side_of(element_at(in->elements, s.element), s.side);
  if (face.node[0] == NO_FACE) return (HexSide){-1};
  const int32_t first = in->first[face.node[0]];
  for (int32_t i = first; i < imin(in->first[face.node[0] + 1], first + MOST_AT_NODE); i++) {
    const int32_t other = in->corner[i] / HEX_CORNERS;
    for (int side = 0; side < HEX_SIDES && other != s.element; side++)
      if (are_twins(side_of(element_at(in->elements, other), side), face))
        return (HexSide){other, side};
  }
  return (HexSide){-1};
}

// Most sides lie inside a regular grid, where eight hexes meet at each node.
static bool is_free(const Incidence *in, HexSide s) {
  const Face face = side_of(element_at(in->elements, s.element), s.side);
  if (face.node[0] == NO_FACE) return false;
  bool inside = true;
  for (int c = 0; c < corners_of_face(face); c++)
    inside &= in->first[face.node[c] + 1] - in->first[face.node[c]] == HEX_CORNERS;
  return !inside && twin_of(in, s).element < 0;
}

// A side that is held along its normal alone is a mirror, and the wall goes on behind it.
static bool is_mirror(const Incidence *in, HexSide s) {
  const Face face = side_of(element_at(in->elements, s.element), s.side);
  if (face.node[0] == NO_FACE) return false;
  const int count = corners_of_face(face);
  const Vec3 *x = in->position;
  const Vec3 normal = unit(
      cross(sub(x[face.node[2]], x[face.node[0]]), sub(x[face.node[count - 1]], x[face.node[1]])));
  unsigned held = FIXED_XYZ;
  for (int c = 0; c < count; c++) held &= in->fixed[face.node[c]];
  return held != FIXED_XYZ && norm2(constrain(normal, held)) < 1e-6;
}

// Marks a free side, follows the hexes from it, and marks them too if they soon end.
static void mark_column(const Incidence *in, HexSide s, uint32_t *axes) {
  if (is_mirror(in, s)) return;
  axes[s.element] |= free_bit(s.side);
  HexSide column[MOST_LAYERS];
  int layers = 0;
  for (; s.element >= 0 && layers < MOST_LAYERS; s = twin_of(in, opposite(s))) column[layers++] = s;
  if (s.element >= 0) return;
  if (is_mirror(in, opposite(column[layers - 1])) && 2 * layers > MOST_LAYERS) return;
  for (int i = 0; i < layers; i++) axes[column[i].element] |= axis_of(column[i].side);
}

static aug_status list_corners(const Model *m, Pool *pool, Incidence *in, aug_error *error) {
  SCOPED Pool scratch = {0};
  const int32_t corners = HEX_CORNERS * m->element_count;
  int32_t *node;
  NEW(&scratch, node, corners);
  NEW(pool, in->first, m->node_count + 1);
  NEW(pool, in->corner, corners);
  for (int32_t e = 0; e < m->element_count; e++) {
    const Element element = element_at(in->elements, e);
    for (int c = 0; c < HEX_CORNERS; c++)
      node[HEX_CORNERS * e + c] = is_hex(element) ? element.node[c] : m->node_count;
  }
  group_by_key((Grouping){node, corners, m->node_count, in->first, in->corner});
  return AUG_OK;
}

aug_status find_layers(const Assembly *a, const Ordering *ordering, HostModel *host,
                       aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  if (!m->has_hexes) return AUG_OK;
  Incidence in = {ordering->elements, .position = ordering->position, .fixed = m->fixed};
  uint32_t *axes;
  TRY(list_corners(m, &scratch, &in, error));
  NEW(&scratch, axes, m->element_count);
  for (int32_t e = 0; e < m->element_count; e++)
    for (int side = 0; side < HEX_SIDES && is_hex(element_at(in.elements, e)); side++)
      if (is_free(&in, (HexSide){e, side})) mark_column(&in, (HexSide){e, side}, axes);

  // Each part's hexes begin a pack.
  LIST(uint32_t) bending = {0};
  for (int32_t part = 0; part < m->part_count; part++) {
    const bool bends = m->material[part].kind != MATERIAL_fluid;
    if (!m->material[part].hex) continue;
    for (int32_t e = a->first_of_part[part]; e < a->first_of_part[part + 1]; e++)
      PUSH(&host->pool, bending, bends ? axes[e] : 0);
    while (bending.count % PACK) PUSH(&host->pool, bending, 0);
  }
  m->bending = bending.at;
  return AUG_OK;
}

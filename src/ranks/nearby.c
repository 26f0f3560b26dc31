// Marks the coarse cells that a rank's surface covers, and exchanges the faces near them.
#include "nearby.h"

#include "contact/grid.h"
#include "mesh/mesh.h"

// A particle's impulse depends on points less than four grid cells away: those of the transfers, or
// the facets within a patch's reach. With the skin, that is REACH coarse cells of COARSE grid cells
// each.
enum { COARSE = 3, REACH = 2 };
_Static_assert(COARSE *REACH >= 4 + GHOST_SKIN, "ghosts must cover all that contact can reach");

// Ranks share the 64 bits of a mask. Two that have the same one only get more ghosts.
static uint64_t bit_of(int rank) { return 1ULL << rank % 64; }

typedef struct {
  Vec3 place; // whole numbers
  bool used;
  uint64_t near; // the ranks that have a cell within reach
} CoarseCell;

typedef struct {
  Pool pool;
  CoarseCell *table;
  size_t size, count; // the first is a power of two
  bool exhausted;
  Box box;
} Region;

static CoarseCell *slot_for(const Region *r, Vec3 place) {
  size_t slot = hash_place(cell_at(place)) & (r->size - 1);
  while (r->table[slot].used && norm2(sub(r->table[slot].place, place)) != 0)
    slot = (slot + 1) & (r->size - 1);
  return &r->table[slot];
}

static void grow(Region *r) {
  const CoarseCell *old = r->table;
  size_t old_size = r->size, size = old ? 4 * old_size : 1024;
  CoarseCell *table = pool_allocate(&r->pool, size, sizeof *table);
  r->exhausted |= !table;
  if (!table) return;
  r->table = table, r->size = size;
  for (size_t i = 0; old && i < old_size; i++)
    if (old[i].used) *slot_for(r, old[i].place) = old[i];
}

// Adds the cell if it is new.
static uint64_t visit(Region *r, Vec3 place) {
  if (!r->table || 2 * r->count >= r->size) grow(r);
  if (r->exhausted || !r->table) return 0;
  CoarseCell *cell = slot_for(r, place);
  if (!cell->used) {
    *cell = (CoarseCell){place, true};
    r->box =
        r->count++ ? (Box){min3(r->box.min, place), max3(r->box.max, place)} : (Box){place, place};
  }
  return cell->near;
}

// Visits the cells of a triangle's box, or of its quarters' if that is large. One that is absurdly
// large or far has blown up, and its element is about to say so.
static uint64_t cover(Region *r, Vec3 a, Vec3 b, Vec3 c) {
  Vec3 low = floor3(min3(a, min3(b, c))), span = sub(floor3(max3(a, max3(b, c))), low);
  uint64_t near = 0;
  if (!(norm2(a) + norm2(b) + norm2(c) < 0x1p100 && norm(span) < 0x1p13)) return near;
  if (largest_magnitude(span) > 2) {
    Vec3 ab = blend(a, b, 0.5), bc = blend(b, c, 0.5), ca = blend(c, a, 0.5);
    return cover(r, a, ab, ca) | cover(r, ab, b, bc) | cover(r, ca, bc, c) | cover(r, ab, bc, ca);
  }
  for (int x = 0; x <= span.x; x++)
    for (int y = 0; y <= span.y; y++)
      for (int z = 0; z <= span.z; z++) near |= visit(r, add(low, vec3(x, y, z)));
  return near;
}

static uint64_t cover_item(Region *r, const SurfaceItem *h, double grid_size) {
  Vec3 x[4];
  for (int c = 0; c < 4; c++) x[c] = scale(1 / (COARSE * grid_size), h->corner[c]);
  const uint64_t near = cover(r, x[0], x[1], x[2]);
  return corners_of_face(h->whole.face) == 4 ? near | cover(r, x[0], x[2], x[3]) : near;
}

typedef struct {
  Box box;
  double cells;
} Outline;

static aug_status mark_region(SurfaceItems items, double grid_size, Region *r, Outline **outlines,
                              aug_error *error) {
  SurfaceItem item;
  grow(r);
  for (size_t i = 0; i < items.count; i++)
    if (items.get(items.context, i, &item)) cover_item(r, &item, grid_size);
  REQUIRE(!r->exhausted, NOWHERE, OUT_OF_MEMORY);
  NEW(&r->pool, *outlines, comm()->size);
  (*outlines)[comm()->rank] = (Outline){r->box, (double)r->count};
  return AUG_OK;
}

static bool are_near(Box a, Box b) {
  Vec3 gap = max3(sub(a.min, b.max), sub(b.min, a.max));
  return gap.x <= REACH && gap.y <= REACH && gap.z <= REACH;
}

static aug_status show_cells(Region *r, const Outline *outlines, Message **out, aug_error *error) {
  NEW(&r->pool, *out, comm()->size);
  for (int rank = 0; rank < comm()->size; rank++) {
    if (rank == comm()->rank || outlines[rank].cells == 0 || !are_near(r->box, outlines[rank].box))
      continue;
    LIST(Vec3) places = {0};
    for (const CoarseCell *cell = r->table; cell < r->table + r->size; cell++)
      if (cell->used && are_near((Box){cell->place, cell->place}, outlines[rank].box))
        PUSH(&r->pool, places, cell->place);
    (*out)[rank] = (Message){places.at, places.count * sizeof(Vec3)};
  }
  return AUG_OK;
}

static void note_neighbors(const Region *r, const Message *in) {
  enum { SIDE = 2 * REACH + 1 };
  for (int rank = 0; rank < comm()->size; rank++)
    for (size_t i = 0; i < in[rank].size / sizeof(Vec3); i++)
      for (int k = 0; k < SIDE * SIDE * SIDE; k++) {
        Int3 at = unflatten(k, SIDE);
        CoarseCell *cell = slot_for(
            r, add(((const Vec3 *)in[rank].at)[i], vec3(at.x - REACH, at.y - REACH, at.z - REACH)));
        if (cell->used) cell->near |= bit_of(rank);
      }
}

static aug_status address_faces(SurfaceItems items, double grid_size, Region *r, const Message *in,
                                Message *out, aug_error *error) {
  LIST(WholeFace) * chosen;
  SurfaceItem item;
  NEW(&r->pool, chosen, comm()->size);
  for (size_t i = 0; i < items.count; i++) {
    if (!items.get(items.context, i, &item) || !item.sent) continue;
    uint64_t near = cover_item(r, &item, grid_size);
    for (int rank = 0; near && rank < comm()->size; rank++)
      if (in[rank].size && near & bit_of(rank)) PUSH(&r->pool, chosen[rank], item.whole);
  }
  REQUIRE(!r->exhausted, NOWHERE, OUT_OF_MEMORY);
  for (int rank = 0; rank < comm()->size; rank++)
    out[rank] = (Message){chosen[rank].at, chosen[rank].count * sizeof(WholeFace)};
  return AUG_OK;
}

static aug_status trade_faces(SurfaceItems items, double grid_size, Region *r, Pool *pool,
                              Message **near, aug_error *error) {
  Outline *outlines = NULL;
  Message *out, *in;
  TRY(ALL(mark_region(items, grid_size, r, &outlines, error)));
  comm_sum((double *)outlines, comm()->size * (int)(sizeof *outlines / sizeof(double)));
  TRY(ALL(show_cells(r, outlines, &out, error)));
  TRY(comm_exchange(out, &r->pool, &in, error));
  note_neighbors(r, in);
  TRY(ALL(address_faces(items, grid_size, r, in, out, error)));
  return comm_exchange(out, pool, near, error);
}

aug_status exchange_nearby_faces(SurfaceItems items, double grid_size, Pool *pool, Message **near,
                                 aug_error *error) {
  Region region = {0};
  aug_status status = trade_faces(items, grid_size, &region, pool, near, error);
  pool_free(&region.pool);
  return status;
}

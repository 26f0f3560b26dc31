// Features in cells, on as many levels as their sizes need.
//
// A level's cells are twice as wide as those of the one below. A feature goes into the cell of its
// box's centre, on the lowest level whose cells are as wide as the box. Cells are hashed into
// buckets, and the features are sorted by bucket. Facets and edges are hashed apart, and so are
// those that have just moved, so that one that has not can look at those alone.
#pragma once

#include "cones.h"

// The width of the finest, in the least size. A CPU sifts a long run faster than it finds the next.
#define CELL BY_BACKEND(3.5, 1.75)

enum { RUN_GROUP = BY_BACKEND(64, 32) };

// Of all the places that a particle's anchor allows from now on, in the search's frame.
DEVICE Bounds anchor_bounds(const World *w, int32_t particle) {
  const Search *s = w->patches.search;
  const Anchor *a = &w->patches.anchor[particle];
  const double now = w->state.clock->time;
  Vec3 drift = sub(a->velocity, s->frame_velocity);
  Vec3 first = add_scaled(anchored_position(w, a), s->frame_since - now, s->frame_velocity);
  Vec3 last = a->until < INFINITY ? add_scaled(first, a->until - now, drift) : first;
  double margin = a->radius + s->longest_step * norm(drift);
  Vec3 pad = vec3(margin, margin, margin);
  Bounds b = {sub(min3(first, last), pad), add(max3(first, last), pad)};
  return b;
}

DEVICE Bounds edge_bounds(const World *w, int32_t a, int32_t b) {
  const double size = rmin(w->model.particle_size[a], w->model.particle_size[b]);
  return widened(merged_bounds(anchor_bounds(w, a), anchor_bounds(w, b)), reach_for(w, size) / 2);
}

DEVICE Bounds facet_bounds(const World *w, const Facet *facet) {
  Bounds box = anchor_bounds(w, facet->corner[0]);
  if (facet->status == FACET_GRAIN)
    box = widened(box, w->model.grain_radius[facet->corner[0]]);
  else
    for (int c = 1; c < 3 + is_quad(facet); c++)
      box = merged_bounds(box, anchor_bounds(w, facet->corner[c]));
  return widened(box, reach_for(w, facet_size(w, facet)));
}

INLINE Vec3 centre_of(Vec3 low, Vec3 high) { return scale(0.5, add(low, high)); }

DEVICE double cell_width(const World *w, int level) {
  return CELL * w->model.contact.least_size * (double)(1U << level);
}

DEVICE int level_for(const World *w, Bounds b) {
  double cells = largest_magnitude(sub(b.high, b.low)) / cell_width(w, 0);
  return cells > 1 ? imin((int)(bits_of(cells) >> 52 & 2047) - 1022, LEVELS - 1) : 0;
}

INLINE int layer_code(Layer layer, bool moved, int level) {
  return (2 * level + moved) * 2 + (int)layer;
}

// Cells that follow each other along z have buckets that do.
DEVICE uint32_t bucket_of(const World *w, int code, Int3 cell) {
  return (hash_place(int3_of(cell.x, cell.y, code)) + (uint32_t)cell.z) &
         (uint32_t)(w->patches.bucket_count - 1);
}

// Buckets also hold other layers and levels, and two columns of cells can share them. This tells
// apart all that one search can meet.
INLINE uint32_t column_tag(int code, Int3 cell) {
  return (uint32_t)code << 24 | ((uint32_t)cell.x & 0xfff) << 12 | ((uint32_t)cell.y & 0xfff);
}

// A corner of a box as three numbers of 15 bits, in 64ths of a cell and rounded down. They wrap, so
// only differences of up to 256 cells mean anything.
#define LANES 0x0000000100010001ULL
INLINE uint64_t pack_corner(Vec3 corner, double per_width) {
  Int3 i = cell_at(scale(64 * per_width, corner));
  return ((uint64_t)(uint16_t)i.x << 32 | (uint64_t)(uint16_t)i.y << 16 | (uint16_t)i.z) &
         0x7fff * LANES;
}

// The top bit of each number's field takes any borrow, and the one below is the difference's sign.
INLINE uint64_t signs_between(uint64_t from, uint64_t to) { return (to | 0x8000 * LANES) - from; }

// A feature that has moved stamps the blocks of 2³ cells in which a box of up to a cell's width may
// have its centre and still meet it. A wrong stamp, which is old or another block's, costs only
// time. Only the low bits of a block's numbers count, which a cell on a lower level also has.
enum { BLOCK_BITS = 12 };

DEVICE uint8_t *stamp_at(const World *w, Layer layer, int level, Int3 block) {
  const int32_t low = (1 << BLOCK_BITS) - 1;
  block = int3_of(block.x & low, block.y & low, block.z & low);
  return &w->patches.stamp[bucket_of(w, layer_code(layer, true, level), block)];
}

DEVICE void stamp_blocks(const World *w, Layer layer, int level, Bounds b) {
  double width = cell_width(w, level);
  b = widened(b, width / 2);
  Int3 low = cell_at(scale(0.5 / width, b.low)), high = cell_at(scale(0.5 / width, b.high));
  UNROLL
  for (int corner = 0; corner < 8; corner++) {
    Int3 block = int3_of(corner & 4 ? high.x : low.x, corner & 2 ? high.y : low.y,
                         corner & 1 ? high.z : low.z);
    *stamp_at(w, layer, level, block) = (uint8_t)w->state.clock->step;
  }
}

INLINE Layer layer_of(int32_t feature) {
  return feature % FEATURES == WHOLE_FACET ? FACETS_SORTED : EDGES_SORTED;
}

// Grains are no piece's, so that none passes over them as its own.
enum { NO_PIECE = -2 };

DEVICE void bound_feature(const World *w, int32_t index, const Facet *facet, Feature *feature) {
  const int k = index % FEATURES;
  const int32_t a = facet->corner[k % 3], b = facet->corner[k % 3 + 1];
  const bool grain = facet->status == FACET_GRAIN && k == WHOLE_FACET;
  feature->level = UNUSED;
  feature->wing = NO_WING;
  feature->candidate = NO_LINK;
  const bool folded = is_folded(w, a);
  if (k == WHOLE_FACET && folded)
    for (int c = 0; c < 4; c++) w->patches.stirred[facet->corner[c]] = true;
  if (facet->status != FACET_LIVE && !grain) return;
  if (k != WHOLE_FACET && (a >= b || (feature->wing = only_wing(w, a, b)) == NO_WING)) return;
  const Bounds box = k == WHOLE_FACET ? facet_bounds(w, facet) : edge_bounds(w, a, b);
  const int level = level_for(w, box);
  const double per_width = 1 / cell_width(w, level);
  const Outline outline = {pack_corner(box.low, per_width),
                           pack_corner(box.high, per_width),
                           !folded || grain   ? any_direction()
                           : k == WHOLE_FACET ? facet_cone(w, facet)
                                              : edge_cone(w, facet, feature->wing),
                           grain ? NO_PIECE : w->model.particle_piece[a],
                           index,
                           0};
  w->patches.outline[index] = outline;
  feature->level = (int16_t)level;
  feature->home = cell_at(scale(per_width, centre_of(box.low, box.high)));
  if (!w->patches.search->restart) stamp_blocks(w, layer_of(index), level, box);
}

DEVICE bool any_corner_moved(const World *w, const Facet *facet) {
  const bool *moved = w->patches.moved;
  const int32_t *c = facet->corner;
  return moved[c[0]] | moved[c[1]] | moved[c[2]] | moved[c[3]];
}

// An edge's cone also depends on the other corners of its facets. Debris that has been removed gets
// no new anchor, so an eroded facet counts as having moved until it has left the cells.
DEVICE bool has_moved(const World *w, const Facet *facet, int k, const Feature *feature) {
  if (facet->status == FACET_ERODED) return feature->level != UNUSED;
  if (k == WHOLE_FACET) return any_corner_moved(w, facet);
  const int32_t a = facet->corner[k], b = facet->corner[k + 1];
  if (w->patches.moved[a] | w->patches.moved[b]) return true;
  return is_folded(w, a) &&
         (any_corner_moved(w, facet) ||
          (feature->wing > NO_LINK && any_corner_moved(w, linked_facet(w, feature->wing))));
}

// Runs over the whole capacity, because a replayed sort has a fixed length. A feature that has not
// moved in this update or the last keeps its key.
DEVICE void key_feature(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  if (p->search->fresh) {
    p->key[index] = (uint32_t)p->bucket_count;
    p->unsorted[index] = index;
  }
  if (index >= FEATURES * w->grid.counts->of[FACETS]) return;
  const Facet *facet = &p->facet[index / FEATURES];
  Feature *feature = &p->feature[index];
  const bool moved = has_moved(w, facet, index % FEATURES, feature);
  if (moved) bound_feature(w, index, facet, feature);
  const bool used = feature->level != UNUSED;
  if (used) p->search->occupied[layer_of(index)][moved][feature->level] = true;
  if (!moved && !feature->moved) return;
  const int code = layer_code(layer_of(index), moved, feature->level);
  feature->moved = moved;
  p->key[index] = used ? bucket_of(w, code, feature->home) : (uint32_t)p->bucket_count;
  if (used) p->outline[index].column = column_tag(code, feature->home);
}

DEVICE void pack_feature(const World *w, int32_t place) {
  const Patches *p = &w->patches;
  if (place < p->bucket_start[p->bucket_count]) p->packed[place] = p->outline[p->sorted[place]];
}

// Notes at each place how far its piece goes on, up to the end of a group.
DEVICE void measure_runs(const World *w, int32_t group) {
  const Patches *p = &w->patches;
  const int32_t first = group * RUN_GROUP,
                end = imin(first + RUN_GROUP, p->bucket_start[p->bucket_count]);
  for (int32_t place = end - 1, run = 0; place >= first; place--) {
    run = 1 + (run && p->packed[place].piece == p->packed[place + 1].piece ? run : 0);
    p->run[place] = (uint8_t)run;
  }
}

// Turns the flags of the levels in use into bits, and clears them for the next update.
DEVICE void note_levels(const World *w, int32_t item) {
  Search *s = w->patches.search;
  bool *occupied = s->occupied[item / 2][item % 2];
  uint32_t bits = 0;
  for (int level = 0; level < LEVELS; level++) {
    bits |= (uint32_t)occupied[level] << level;
    occupied[level] = false;
  }
  s->levels[item / 2][item % 2] = bits;
}

// For the capacity of facets.
INLINE void size_buckets(Patches *p, Counts capacity) {
  p->key_bits = 1;
  while (1 << (p->key_bits - 1) < 2 * capacity.of[FACETS]) p->key_bits++;
  p->bucket_count = 1 << (p->key_bits - 1);
}

// The search for candidates. A particle looks for facets on every level. An edge looks for edges on
// its own level and above, so that a large one never has to go through small cells. Of two edges on
// one level, one that has moved does the search, and if both have, the one in the earlier column.
#pragma once

#include "cells.h"
#include "grains.h"

// One particle's or edge's search.
typedef struct {
  Layer layer; // that it looks in
  int32_t index, particle[2], level;
  bool moved, free;
  int32_t *first; // the link to its list
  Bounds bounds;
  Vec3 position[2], velocity[2]; // on the anchors
  double radius, size, until;
  int32_t piece, passed; // the second is the same if that cannot touch itself, or else -1
  Cone normals;
  uint32_t turn, lanes; // this lane takes a column when the first is a multiple of the second
} Query;

DEVICE void anchor_query(const World *w, Query *q, int32_t a, int32_t b) {
  const Anchor *anchor = w->patches.anchor;
  q->particle[0] = a, q->particle[1] = b;
  q->position[0] = anchored_position(w, &anchor[a]), q->velocity[0] = anchor[a].velocity;
  q->position[1] = anchored_position(w, &anchor[b]), q->velocity[1] = anchor[b].velocity;
  q->radius = rmax(anchor[a].radius, anchor[b].radius);
  q->until = rmin(anchor[a].until, anchor[b].until);
  q->piece = w->model.particle_piece[a];
  q->free = w->model.has_erosion && q->layer == FACETS_SORTED && is_free(w, a);
  q->passed = is_folded(w, a) || q->free ? -1 : q->piece;
  q->normals = q->passed >= 0              ? any_direction()
               : q->layer == FACETS_SORTED ? particle_cone(w, a)
                                           : w->patches.outline[q->index].normals;
  q->size = rmin(w->model.particle_size[a], w->model.particle_size[b]);
}

// When the anchors first allow the query to be within reach of some particles, of which the nearest
// point is now `apart` from it. The plane across that direction parts the two, and it takes at
// least their greatest closing speed to get over it.
DEVICE double wake_time(const World *w, const Query *q, const int32_t *particle, int count,
                        Vec3 apart) {
  double radius = 0, size = q->size, until = q->until, closing = -INFINITY, speed2 = 0,
         distance = norm(apart);
  UNROLL
  for (int i = 0; i < count; i++) {
    const Anchor *a = &w->patches.anchor[particle[i]];
    radius = rmax(radius, a->radius);
    until = rmin(until, a->until);
    size = rmin(size, w->model.particle_size[particle[i]]);
    UNROLL
    for (int end = 0; end < 2; end++) {
      if (end == 1 && q->layer == FACETS_SORTED) break;
      Vec3 relative = sub(a->velocity, q->velocity[end]);
      closing = rmax(closing, dot(relative, apart));
      speed2 = rmax(speed2, norm2(relative));
    }
  }
  double slack = distance - reach_for(w, size) - q->radius - radius -
                 w->patches.search->longest_step * sqrt(speed2);
  double wake = w->state.clock->time + (slack <= 0    ? 0
                                        : closing > 0 ? slack * distance / closing
                                                      : INFINITY);
  return wake <= until ? wake : INFINITY;
}

DEVICE Vec3 on_anchor(const World *w, int32_t particle) {
  return anchored_position(w, &w->patches.anchor[particle]);
}

DEVICE double wake_time_of_grain(const World *w, const Query *q, int32_t grain) {
  if (!q->free || !looks_for(w, q->index, grain)) return INFINITY;
  const Vec3 apart = sub(q->position[0], on_anchor(w, grain));
  return wake_time(w, q, &grain, 1, sub(apart, clip(apart, touching_distance(w, q->index, grain))));
}

DEVICE double wake_time_of_facet(const World *w, const Query *q, int32_t feature) {
  const Facet *facet = &w->patches.facet[feature / FEATURES];
  const int32_t *c = facet->corner, own = q->particle[0];
  if (facet->status == FACET_GRAIN) return wake_time_of_grain(w, q, c[0]);
  if ((c[0] == own) | (c[1] == own) | (c[2] == own) | (c[3] == own)) return INFINITY;
  Vec3 apart =
      from_facet_hull(sub(q->position[0], on_anchor(w, c[0])), SHAPE_OF(w, facet, on_anchor));
  if (q->free) apart = sub(apart, clip(apart, radius_of(w, own)));
  return is_quad(facet) ? wake_time(w, q, c, 4, apart) : wake_time(w, q, c, 3, apart);
}

DEVICE double wake_time_of_edge(const World *w, const Query *q, int32_t feature) {
  const int32_t *own = q->particle;
  int32_t end[2];
  edge_ends(w, feature, end);
  if ((end[0] == own[0]) | (end[0] == own[1]) | (end[1] == own[0]) | (end[1] == own[1]))
    return INFINITY;
  Vec3 a = on_anchor(w, end[0]), f = sub(on_anchor(w, end[1]), a);
  return wake_time(
      w, q, end, 2,
      between_segments(sub(q->position[0], a), sub(q->position[1], q->position[0]), f));
}

DEVICE void consider(const World *w, Query *q, int32_t feature) {
  double wake = q->layer == FACETS_SORTED ? wake_time_of_facet(w, q, feature)
                                          : wake_time_of_edge(w, q, feature);
  if (wake == INFINITY) return;
  int32_t index = reserve_items(w, CANDIDATES, 1);
  if (index < 0) return;
  const Candidate candidate = {feature, atomic_swap(q->first, index + 1), wake};
  w->patches.candidate[index] = candidate;
}

// A query's view of one level.
typedef struct {
  uint32_t column,
      column_bits; // the tag of the features that it wants, and how much of that counts
  uint64_t low, high, signs;
  int32_t above; // it wants only features with a greater index
} Scan;

// Which of up to 32 features pass is past predicting, so they are noted as bits, without branches.
DEVICE uint32_t sift(const Query *q, const Scan *scan, const Outline *f, int count) {
  const float opposed = (float)(q->layer == EDGES_SORTED ? PI - 0.1 : SELF_FACING_ANGLE);
  uint32_t hits = 0, passing = 0;
  for (int i = count - 1; i >= 0; i--)
    hits =
        2 * hits + !((signs_between(f[i].low, scan->high) | signs_between(scan->low, f[i].high)) &
                     scan->signs);
  for (; hits; hits &= hits - 1) {
    const Outline *hit = &f[lowest_bit(hits)];
    bool alike = (hit->piece == q->piece) &
                 (q->passed >= 0 || are_within(q->normals, hit->normals, opposed));
    bool wanted = (hit->index > scan->above) & ((hit->column & scan->column_bits) == scan->column);
    passing |= (uint32_t)(!alike & wanted) << lowest_bit(hits);
  }
  return passing;
}

DEVICE void search_places(const World *w, Query *q, const Scan *scan, int32_t at, int32_t end) {
  while (at < end) {
    const Outline *f = &w->patches.packed[at];
    if (f->piece == q->passed) {
      at += w->patches.run[at];
      continue;
    }
    for (uint32_t bits = sift(q, scan, f, imin(end - at, 32)); bits; bits &= bits - 1)
      consider(w, q, f[lowest_bit(bits)].index);
    at += 32;
  }
}

// A box that spans many cells goes through all the features once instead.
DEVICE void search_level(const World *w, Query *q, bool moved, int level) {
  const Patches *p = &w->patches;
  const double width = cell_width(w, level), per_width = 1 / width;
  const Bounds centres = widened(q->bounds, width / 2);
  const Vec3 corner = floor3(scale(per_width, centres.low)),
             span = sub(floor3(scale(per_width, centres.high)), corner);
  const int code = layer_code(q->layer, moved, level);
  const bool among_peers = moved && level == q->level;
  if (!(largest_magnitude(span) < imin(64, p->bucket_count))) {
    const Scan all = {column_tag(code, int3_of(0, 0, 0)), 0xff000000, 0, 0, 0,
                      among_peers ? q->index : -1};
    if ((q->turn++ & (q->lanes - 1)) == 0)
      search_places(w, q, &all, 0, p->bucket_start[p->bucket_count]);
    return;
  }
  const Int3 first = cell_at(corner), last = int3_add(first, cell_at(span));
  const Int3 home = among_peers ? p->feature[q->index].home : first;
  Scan scan = {0,
               ~0U,
               pack_corner(q->bounds.low, per_width),
               pack_corner(q->bounds.high, per_width),
               0x4000 * LANES,
               -1};
  const uint32_t rows = (uint32_t)(last.y - first.y + 1),
                 start = (uint32_t)(home.x - first.x) * rows + (uint32_t)(home.y - first.y),
                 end = (uint32_t)(last.x - first.x + 1) * rows;
  uint32_t column = start + (-q->turn & (q->lanes - 1));
  q->turn += end - start;
  for (Int3 cell = int3_of(first.x, first.y + (int32_t)column, first.z); column < end;
       column += q->lanes, cell.y += (int32_t)q->lanes) {
    while (cell.y > last.y) cell.y -= (int32_t)rows, cell.x++;
    scan.column = column_tag(code, cell);
    scan.above = among_peers && column == start ? q->index : -1;
    int32_t bucket = (int32_t)bucket_of(w, code, cell);
    for (int32_t left = last.z - first.z + 1, count; left > 0; left -= count, bucket = 0) {
      count = imin(left, p->bucket_count - bucket);
      search_places(w, q, &scan, p->bucket_start[bucket], p->bucket_start[bucket + count]);
    }
  }
}

DEVICE uint32_t levels_from(const World *w, const Query *q, bool moved, int lowest) {
  return (uint32_t)((uint64_t)w->patches.search->levels[q->layer][moved] >> lowest << lowest);
}

DEVICE bool is_stamped(const World *w, Layer layer, int level, Int3 block) {
  return *stamp_at(w, layer, level, block) == (uint8_t)w->state.clock->step;
}

DEVICE bool particle_is_stamped(const World *w, Bounds b, int level) {
  const double width = cell_width(w, level);
  return largest_magnitude(sub(b.high, b.low)) > width ||
         is_stamped(w, FACETS_SORTED, level, cell_at(scale(0.5 / width, centre_of(b.low, b.high))));
}

// On a level above its own.
DEVICE bool edge_is_stamped(const World *w, const Feature *edge, int level) {
  const int shift = level + 1 - edge->level;
  const Int3 home = edge->home;
  return shift > 32 - BLOCK_BITS ||
         is_stamped(w, EDGES_SORTED, level,
                    int3_of(home.x >> shift, home.y >> shift, home.z >> shift));
}

// Of the levels on which something has moved, those where it may be near.
DEVICE uint32_t stamped_levels(const World *w, const Query *q) {
  uint32_t near = 0;
  for (uint32_t levels = levels_from(w, q, true, q->level + 1); levels; levels &= levels - 1) {
    const int level = lowest_bit(levels);
    if (q->layer == EDGES_SORTED ? edge_is_stamped(w, &w->patches.feature[q->index], level)
                                 : particle_is_stamped(w, q->bounds, level))
      near |= 1U << level;
  }
  return near;
}

// Unlinks the candidates that have moved, which the search will find again if they are still near.
DEVICE void keep_unmoved(const World *w, int32_t *link) {
  while (*link != NO_LINK) {
    Candidate *c = &w->patches.candidate[*link - 1];
    if (w->patches.feature[c->feature].moved)
      *link = c->next;
    else
      link = &c->next;
  }
}

// The upper half is for features that have moved.
DEVICE uint64_t levels_to_search(const World *w, const Query *q) {
  if (!q->moved) return (uint64_t)stamped_levels(w, q) << LEVELS;
  return (uint64_t)levels_from(w, q, true, imax(q->level, 0)) << LEVELS |
         levels_from(w, q, false, imax(q->level, 0));
}

// An edge gets its bounds only if it has to search.
DEVICE void begin_query(const World *w, Layer layer, int32_t index, Query *q) {
  q->layer = layer, q->index = index;
  if (layer == FACETS_SORTED) {
    q->level = UNUSED, q->moved = w->patches.stirred[index];
    q->bounds = widened(anchor_bounds(w, index), radius_of(w, index));
    q->first = &w->patches.first_candidate[index];
  } else {
    Feature *edge = &w->patches.feature[index];
    q->level = edge->level, q->moved = edge->moved;
    q->first = &edge->candidate;
  }
}

// Once its list is whole.
DEVICE void note_if_near(const World *w, Layer layer, int32_t index, int32_t first) {
  if (first == NO_LINK) return;
  Searcher near = {index, first, INFINITY};
  for (int32_t link = first; link != NO_LINK; link = w->patches.candidate[link - 1].next)
    near.wake_time = rmin(near.wake_time, w->patches.candidate[link - 1].wake_time);
  const bool edge = layer == EDGES_SORTED;
  int32_t place = atomic_add(&w->grid.counts->of[edge ? NEAR_EDGES : NEAR_NODES], 1);
  (edge ? w->patches.near_edge : w->patches.near_node)[place] = near;
}

// Few have anything to search, so those are listed first. A GPU's warps then have no idle lanes.
DEVICE void list_query(const World *w, Layer layer, int32_t index) {
  Query q;
  begin_query(w, layer, index, &q);
  if (q.moved) *q.first = NO_LINK;
  keep_unmoved(w, q.first);
  if (!q.moved && !stamped_levels(w, &q)) {
    note_if_near(w, layer, index, *q.first);
    return;
  }
  const bool edge = layer == EDGES_SORTED;
  const int32_t place = atomic_add(&w->grid.counts->of[edge ? EDGE_QUERIES : NODE_QUERIES], 1);
  (edge ? w->patches.edge_query : w->patches.node_query)[place] = index;
}

DEVICE void list_nodes(const World *w, int32_t particle) {
  const bool hides = w->model.plane_count || w->model.obstacle_count > w->model.wall_count;
  if (w->state.interior[particle] || (hides && !is_on_surface(w, particle))) return;
  list_query(w, FACETS_SORTED, particle);
}

DEVICE void list_edges(const World *w, int32_t item) {
  const int32_t index = item / 3 * FEATURES + item % 3;
  if (w->patches.feature[index].level != UNUSED) list_query(w, EDGES_SORTED, index);
}

// One lane's part of a listed query.
DEVICE void update_candidates(const World *w, Layer layer, int32_t index, Subwarp s) {
  Query q;
  q.turn = (uint32_t)s.lane, q.lanes = (uint32_t)s.lanes;
  int32_t end[2] = {index, index};
  begin_query(w, layer, index, &q);
  if (layer == EDGES_SORTED) {
    edge_ends(w, index, end);
    q.bounds = edge_bounds(w, end[0], end[1]);
  }
  anchor_query(w, &q, end[0], end[1]);
  for (uint64_t levels = levels_to_search(w, &q); levels; levels &= levels - 1) {
    int bit = (uint32_t)levels ? lowest_bit((uint32_t)levels)
                               : LEVELS + lowest_bit((uint32_t)(levels >> LEVELS));
    search_level(w, &q, bit >= LEVELS, bit % LEVELS);
  }
}

DEVICE void search_facets(const World *w, int32_t item, Subwarp s) {
  update_candidates(w, FACETS_SORTED, w->patches.node_query[item], s);
}
DEVICE void search_edges(const World *w, int32_t item, Subwarp s) {
  update_candidates(w, EDGES_SORTED, w->patches.edge_query[item], s);
}

// The nodes' queries, and then the edges'.
DEVICE void finish_queries(const World *w, int32_t item) {
  const Patches *p = &w->patches;
  const int32_t nodes = w->grid.counts->of[NODE_QUERIES];
  const int32_t index = item < nodes ? p->node_query[item] : p->edge_query[item - nodes];
  if (item < nodes)
    note_if_near(w, FACETS_SORTED, index, p->first_candidate[index]);
  else
    note_if_near(w, EDGES_SORTED, index, p->feature[index].candidate);
}

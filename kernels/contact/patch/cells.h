// Finding the cells in which surfaces oppose each other: first by tile, and then by cell.
#pragma once

#include "points.h"

INLINE Survey empty_survey(void) {
  Survey s = {NO_PIECE, 0};
  return s;
}

INLINE Survey merge_surveys(Survey a, Survey b) {
  Survey s = {a.piece == NO_PIECE || a.piece == b.piece ? b.piece
              : b.piece == NO_PIECE                     ? a.piece
                                                        : MANY_PIECES,
              a.bins | b.bins};
  return s;
}

// The bins that are opposite to one of these, or next to that along an axis: 125° away or more.
DEVICE uint32_t opposing_bins(uint32_t bins) {
  const uint32_t low_z = 0x1249249, low_y = 0x01c0e07, all = (1U << BINS) - 1;
  uint32_t o = 0;
  for (; bins; bins &= bins - 1) o |= 1U << (BINS - 1 - lowest_bit(bins));
  uint32_t along_z = (o & ~low_z) >> 1 | (o << 1 & ~low_z);
  uint32_t along_y = (o & ~low_y) >> 3 | (o << 3 & ~low_y);
  return (o | along_z | along_y | o >> 9 | o << 9) & all;
}

// `around` includes `own`.
DEVICE bool is_opposed(Survey own, Survey around) {
  return around.piece == MANY_PIECES || around.bins >> LOOSE & 1 ||
         (opposing_bins(own.bins) & around.bins);
}

// Also finds the range of its particles' velocities.
DEVICE void survey_tile(const World *w, int32_t index) {
  const Grid *g = &w->grid;
  const Model *m = &w->model;
  const Tile *tile = &g->tile[index];
  Survey whole = empty_survey();
  Vec3 low = vec3(INFINITY, INFINITY, INFINITY), high = scale(-1, low);
  for (int32_t i = tile->first[0]; i < tile->first[TILE_CELLS];) {
    Survey cell = empty_survey();
    int32_t first = i, end = tile->first[key_cell(g->sorted_key[i]) + 1];
    for (; i < end; i++) {
      int32_t point = g->sorted[i];
      cell = merge_surveys(cell, w->patches.point[point].survey);
      if (point >= m->particle_count) continue;
      Vec3 velocity = w->state.velocity[m->particle_node[point]];
      low = min3(velocity, low);
      high = max3(velocity, high);
    }
    w->patches.cell_survey[first] = cell;
    whole = merge_surveys(whole, cell);
  }
  w->patches.tile[index].survey = whole;
  if (low.x <= high.x) report_extent(&w->state.clock->max.velocity, low, high);
}

// Surveys the tiles that hold or touch the cells from `low` to `high` of this one.
DEVICE Survey look_at_tiles(const World *w, const Tile *tile, Int3 low, Int3 high) {
  low = tile_place(int3_add(low, int3_of(-1, -1, -1)));
  high = tile_place(int3_add(high, int3_of(1, 1, 1)));
  Survey all = empty_survey();
  for (int x = low.x; x <= high.x; x++)
    for (int y = low.y; y <= high.y; y++)
      for (int z = low.z; z <= high.z; z++) {
        int32_t index = tile_beside(tile, int3_of(x, y, z));
        if (index >= 0) all = merge_surveys(all, w->patches.tile[index].survey);
      }
  return all;
}

DEVICE void alert_tile(const World *w, int32_t index) {
  TileSurvey *tile = &w->patches.tile[index];
  Survey around = look_at_tiles(w, &w->grid.tile[index], int3_of(0, 0, 0),
                                int3_of(TILE - 1, TILE - 1, TILE - 1));
  tile->alert = is_opposed(tile->survey, around);
}

// The first sorted point of a cell, or -1. The cell counts from the tile's corner, and may lie just
// outside the tile.
DEVICE int32_t find_cell(const Grid *g, const Tile *tile, Int3 cell) {
  int32_t index = tile_beside(tile, tile_place(cell));
  const int32_t *first = &g->tile[imax(index, 0)].first[flatten(within_tile(cell), TILE)];
  return first[0] | -((index < 0) | (first[0] == first[1]));
}

// Fills in `Cell.around` for the cell that starts at sorted point i, and surveys all 27. Which of
// them hold points is past predicting, so there are no branches: this cell stands in for the empty.
DEVICE Survey look_around(const World *w, const Tile *tile, Int3 cell, int32_t i,
                          int32_t around[AROUND]) {
  const Survey *survey = w->patches.cell_survey;
  Int3 lowest = int3_add(cell, int3_of(-1, -1, -1));
  Survey all = survey[i];
  int32_t other_pieces = 0;
  UNROLL
  for (int x = 0; x < 3; x++) {
    UNROLL
    for (int yz = 0; yz < 9; yz++) {
      int a = 9 * x + yz;
      around[a] = find_cell(&w->grid, tile, int3_add(lowest, unflatten(a, 3)));
      Survey near = survey[around[a] + (around[a] < 0) * (i + 1)];
      all.bins |= near.bins;
      other_pieces |= near.piece ^ all.piece;
    }
  }
  if (other_pieces) all.piece = MANY_PIECES;
  return all;
}

// It begins at -1 if there is no room.
DEVICE Range reserve_range(const World *w, Kind kind, int32_t count) {
  int32_t first = reserve_items(w, kind, count);
  Range range = {first, first + count};
  return range;
}

// The first sorted point of each cell acts for it.
DEVICE void enlist_cell(const World *w, int32_t i) {
  const Grid *g = &w->grid;
  const Patches *p = &w->patches;
  if (is_spare(w, i)) return;
  int32_t index = sorted_tile(g, i), place = key_cell(g->sorted_key[i]);
  const Tile *tile = &g->tile[index];
  p->enlisted[i] = -1;
  if (!p->tile[index].alert || tile->first[place] != i) return;

  Int3 own = unflatten(place, TILE);
  if (!is_opposed(p->cell_survey[i], look_at_tiles(w, tile, own, own))) return;
  int32_t around[AROUND];
  if (!is_opposed(p->cell_survey[i], look_around(w, tile, own, i, around))) return;
  int32_t members = tile->first[place + 1] - i, samples = 0;
  for (int32_t k = i; k < i + members; k++)
    samples += count_bits(p->point[g->sorted[k]].survey.bins);
  Cell cell = ZERO;
  memcpy(cell.around, around, sizeof around);
  cell.survey = p->cell_survey[i];
  cell.members = reserve_range(w, MEMBERS, members);
  cell.samples = reserve_range(w, SAMPLES, samples);
  p->enlisted[i] = reserve_items(w, CELLS, 1);
  if (p->enlisted[i] >= 0) p->cell[p->enlisted[i]] = cell;
}

// From the origin of a piece. No absolute position enters, so distance from the model's origin
// costs no digits.
DEVICE Vec3 place_from(const World *w, const Member *member, int32_t piece) {
  Int3 own = w->grid.cell[member->point],
       origin = cell_at(in_cells(w, w->model.piece[piece].origin));
  Vec3 cells = vec3(cells_between(origin.x, own.x), cells_between(origin.y, own.y),
                    cells_between(origin.z, own.z));
  return scale(w->model.contact.grid_size, add(cells, member->offset));
}

// Returns the end of its samples.
DEVICE int32_t enlist_member(const World *w, int32_t point, int32_t cell, int32_t index,
                             int32_t next_sample) {
  const Model *m = &w->model;
  const Patches *p = &w->patches;
  Survey survey = p->point[point].survey;
  Member *member = &p->member[index];
  Anchor anchor = anchor_of(w, point);
  Vec3 cells = in_cells(w, value_at(&anchor, w->state.position)), whole = zero3();
  p->point[point].member = index;
  member->anchor = anchor;
  member->point = point;
  member->cell = cell;
  member->piece = survey.piece;
  member->offset = sub(cells, floor3(cells));
  member->place = place_from(w, member, survey.piece);
  member->thickness = 0;
  for (int c = 0; c < anchor_nodes(&anchor); c++) {
    int32_t particle = m->node_particle[anchor.node[c]];
    member->thickness += anchor.weight[c] * m->thickness[particle];
    if (point >= m->particle_count) p->on_lattice[particle] = true;
  }
  member->samples.first = next_sample;
  for (uint32_t bins = survey.bins; bins; bins &= bins - 1) {
    Vec3 area = sample_area(w, point, &anchor, lowest_bit(bins));
    Sample sample = {unit(area),
                     norm(area),
                     index,
                     BINS * survey.piece + lowest_bit(bins),
                     {-1, -1, -1, -1, -1, -1, -1, -1}};
    p->sample[next_sample++] = sample;
    whole = add(whole, area);
  }
  member->normal = unit(whole);
  return member->samples.end = next_sample;
}

// The enlisted cell that has as its corner `theirs` the grid node that is this cell's `mine`.
DEVICE int32_t cell_sharing(const Patches *p, const Cell *cell, int mine, int theirs) {
  int32_t first =
      cell->around[AROUND / 2 + flatten(unflatten(mine, 2), 3) - flatten(unflatten(theirs, 2), 3)];
  return first < 0 ? -1 : p->enlisted[first];
}

// Of the cells around a grid node, the one for which it is the lowest corner makes the site.
DEVICE void open_site(const World *w, const Cell *cell, int corner) {
  const Patches *p = &w->patches;
  for (int c = 0; c < corner; c++)
    if (cell_sharing(p, cell, corner, c) >= 0) return;
  int32_t index = reserve_items(w, SITES, 1);
  if (index < 0) return;
  Site site = ZERO;
  for (int c = 0; c < 8; c++) {
    site.cell[c] = c < corner ? -1 : cell_sharing(p, cell, corner, c);
    if (site.cell[c] >= 0) p->cell[site.cell[c]].site[c] = index;
  }
  p->site[index] = site;
}

DEVICE void furnish_cell(const World *w, int32_t index) {
  const Cell *cell = &w->patches.cell[index];
  const int32_t *point = &w->grid.sorted[cell->around[AROUND / 2]];
  int32_t sample = cell->samples.first;
  FOR_EACH (member, cell->members) sample = enlist_member(w, *point++, index, member, sample);
  UNROLL
  for (int corner = 0; corner < 8; corner++) open_site(w, cell, corner);
}

// Samples into patches: the surface's geometry on the grid.
#pragma once

#include "cells.h"

INLINE Vec3 corner_place(int corner) { return vec3(corner >> 2, corner >> 1 & 1, corner & 1); }

// Trilinear.
INLINE double corner_weight(const Member *member, int corner) {
  Vec3 t = member->offset;
  const double x[] = {1 - t.x, t.x}, y[] = {1 - t.y, t.y}, z[] = {1 - t.z, t.z};
  return x[corner >> 2] * y[corner >> 1 & 1] * z[corner & 1];
}

// From a corner of its cell to the member.
INLINE Vec3 corner_arm(const World *w, const Member *member, int corner) {
  return scale(w->model.contact.grid_size, sub(member->offset, corner_place(corner)));
}

// The lowest kind of sample above `after` around a site; INT32_MAX if there is none.
DEVICE int32_t next_kind(const Patches *p, const Site *site, int32_t after) {
  int32_t lowest = INT32_MAX;
  FOR_EACH (i, site->links) {
    int32_t kind = p->neighbor[i].kind;
    lowest = imin(lowest, kind > after ? kind : INT32_MAX);
  }
  return lowest;
}

// Links the samples of one kind from `link` on, and returns the end of their links.
DEVICE int32_t sum_patch(const World *w, const Site *site, int32_t kind, int32_t index,
                         int32_t link) {
  const Patches *p = &w->patches;
  PatchShape sum = ZERO;
  PatchLists lists = {{link, link}, {0, 0}};
  Vec3 moment = zero3();
  FOR_EACH (i, site->links) {
    Neighbor neighbor = p->neighbor[i];
    if (neighbor.kind != kind) continue;
    Sample *sample = &p->sample[neighbor.sample];
    const Member *member = &p->member[sample->member];
    Link part = {sample->member, 0, corner_weight(member, neighbor.corner) * sample->size};
    Vec3 r = corner_arm(w, member, neighbor.corner);
    p->link[lists.links.end++] = part;
    sample->patch[neighbor.corner] = index;
    sum.weight += part.weight;
    sum.thickness += part.weight * member->thickness;
    sum.area = add_scaled(sum.area, part.weight, sample->normal);
    sum.spread = add_dyad(sum.spread, part.weight, r);
    moment = add_scaled(moment, part.weight, r);
  }
  double per_weight = sum.weight > 0 ? 1 / sum.weight : 0;
  sum.piece = kind / BINS;
  sum.normal = unit(sum.area);
  sum.mean = scale(per_weight, moment);
  sum.thickness *= per_weight;
  sum.spread = add_dyad(sum.spread, -sum.weight, sum.mean);
  p->shape[index] = sum;
  p->lists[index] = lists;
  return lists.links.end;
}

// False if no surfaces oppose each other around the site, or there is no room.
DEVICE bool list_neighbors(const World *w, Site *site) {
  const Patches *p = &w->patches;
  Survey all = empty_survey();
  int32_t count = 0;
  for (int corner = 0; corner < 8; corner++) {
    if (site->cell[corner] < 0) continue;
    const Cell *cell = &p->cell[site->cell[corner]];
    all = merge_surveys(all, cell->survey);
    count += cell->samples.end - cell->samples.first;
  }
  if (!is_opposed(all, all)) return false;
  site->links = reserve_range(w, LINKS, count);
  if (site->links.first < 0) return false;
  Neighbor *next = &p->neighbor[site->links.first];
  for (int corner = 0; corner < 8; corner++) {
    if (site->cell[corner] < 0) continue;
    FOR_EACH (sample, p->cell[site->cell[corner]].samples) {
      Neighbor neighbor = {sample, corner, p->sample[sample].kind};
      *next++ = neighbor;
    }
  }
  return true;
}

DEVICE void sum_patches(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  Site *site = &p->site[index];
  if (!list_neighbors(w, site)) return;
  int32_t count = 0, lowest = next_kind(p, site, -1);
  for (int32_t kind = lowest; kind < INT32_MAX; kind = next_kind(p, site, kind)) count++;
  site->patches = reserve_range(w, PATCHES, count);
  if (site->patches.first < 0) return;
  int32_t kind = lowest, link = site->links.first;
  FOR_EACH (patch, site->patches) {
    if (patch > site->patches.first) kind = next_kind(p, site, kind);
    link = sum_patch(w, site, kind, patch, link);
  }
}

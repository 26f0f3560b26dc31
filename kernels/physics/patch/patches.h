// Samples into patches: the surface's geometry on the grid.
#pragma once

#include "cells.h"

// Runs its statement for each member around a site. The site is that member's corner `corner`.
#define FOR_MEMBERS(p, site, corner, member)                                                       \
  for (int corner = 0; corner < 8; corner++)                                                       \
    for (const Member *member = &(p)->member[(site)->first_member[corner]],                        \
                      *last = &(p)->member[(site)->end_member[corner]];                            \
         member < last; member++)

#define FOR_SAMPLES(p, member, sample)                                                             \
  for (Sample *sample = &(p)->sample[(member)->first_sample],                                      \
              *end = sample + (member)->sample_count;                                              \
       sample < end; sample++)

// Trilinear.
INLINE double corner_weight(const Member *member, int corner) {
  Vec3 t = member->offset;
  return (corner & 4 ? t.x : 1 - t.x) * (corner & 2 ? t.y : 1 - t.y) * (corner & 1 ? t.z : 1 - t.z);
}

// From a corner of its cell to the member. No absolute position enters, so distance from the
// origin costs no digits.
INLINE Vec3 corner_arm(const World *w, const Member *member, int corner) {
  Vec3 place = vec3(corner >> 2, corner >> 1 & 1, corner & 1);
  return scale(w->model.contact.grid_size, sub(member->offset, place));
}

// The lowest piece above `after` around a site, and its bins; NO_PIECE if there is none.
DEVICE Survey next_piece(const Patches *p, const Site *site, int32_t after) {
  Survey found = empty_survey();
  FOR_MEMBERS (p, site, corner, member) {
    if (member->piece <= after || (found.piece != NO_PIECE && member->piece > found.piece))
      continue;
    if (member->piece != found.piece) found.bins = 0;
    found.piece = member->piece;
    found.bins |= p->point[member->point].survey.bins;
  }
  return found;
}

INLINE void add_sample(PatchShape *patch, const Sample *sample, double n, Vec3 r,
                       double thickness) {
  double weight = n * sample->size;
  patch->weight += weight;
  patch->moment = add_scaled(patch->moment, weight, r);
  patch->spread = mat_add(patch->spread, outer(scale(weight, r), r));
  patch->area = add_scaled(patch->area, n, sample->area);
  patch->thickness += weight * thickness;
}

DEVICE void sum_piece(const World *w, const Site *site, Survey piece, int32_t first) {
  const Patches *p = &w->patches;
  PatchShape *shape = &p->shape[first], none = ZERO;
  none.piece = piece.piece;
  for (int i = 0; i < count_bits(piece.bins); i++) shape[i] = none;
  FOR_MEMBERS (p, site, corner, member) {
    if (member->piece != piece.piece) continue;
    FOR_SAMPLES (p, member, sample) {
      int place = count_bits(piece.bins & ((1U << sample->bin) - 1));
      sample->patch[corner] = first + place;
      add_sample(&shape[place], sample, corner_weight(member, corner),
                 corner_arm(w, member, corner), member->thickness);
    }
  }
  for (int i = 0; i < count_bits(piece.bins); i++) {
    shape[i].normal = unit(shape[i].area);
    shape[i].thickness *= shape[i].weight > 0 ? 1 / shape[i].weight : 0;
  }
}

DEVICE void sum_patches(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  Site *site = &p->site[index];
  Survey all = empty_survey();
  int32_t count = 0;
  for (Survey s = next_piece(p, site, -1); s.piece >= 0; s = next_piece(p, site, s.piece)) {
    all = merge_surveys(all, s);
    count += count_bits(s.bins);
  }
  if (!is_opposed(all, all)) return;
  int32_t first = take_places(w, PATCHES, count);
  if (first < 0) return;
  site->first_patch = first;
  site->patch_count = count;
  for (Survey s = next_piece(p, site, -1); s.piece >= 0; s = next_piece(p, site, s.piece)) {
    sum_piece(w, site, s, first);
    first += count_bits(s.bins);
  }
}

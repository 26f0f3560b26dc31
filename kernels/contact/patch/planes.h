// Patches into planes: what each member sees of the surfaces that face it.
#pragma once

#include "patches.h"

#define LEAST_FACING 0.2      // cosine between opposed normals
#define LEAST_SELF_FACING 0.5 // the same within one piece
#define LIKE_NORMALS 0.7      // cosine between normals of one plane
#define FURTHEST_REACH 4      // from a plane's mean point, in variances of its samples

enum { UNPOOLED = -1, DISCARDED = -2 };

// Erosion has left it without faces.
DEVICE bool is_free(const Patches *p, const Member *member) {
  return p->sample[member->samples.first].kind == BINS * member->piece + LOOSE;
}

// How squarely a patch faces a member, above the least that counts; 0 if it does not.
//
// A patch that lies far behind the member's own surface is the far side of a wall, not a contact.
// An edge or a corner faces a patch if one of its sides does, and a free node faces all.
DEVICE double facing(const World *w, const Member *member, int corner, int32_t index) {
  const Patches *p = &w->patches;
  const PatchShape *patch = &p->shape[index];
  double cosine = -dot(patch->normal, member->normal), depth;
  if (is_free(p, member)) {
    cosine = 1;
    depth = 0.4 * patch->thickness;
  } else if (patch->piece == member->piece) {
    if (cosine < LEAST_SELF_FACING) return 0;
    depth = 0.3 * rmin(member->thickness, patch->thickness);
  } else {
    depth = 0.4 * (member->thickness + patch->thickness);
    FOR_EACH (i, member->samples) cosine = rmax(-dot(patch->normal, p->sample[i].normal), cosine);
  }
  if (!(cosine > LEAST_FACING && patch->weight > 0)) return 0;
  Vec3 from_mean = sub(corner_arm(w, member, corner), patch->mean);
  return dot(from_mean, patch->normal) > -depth ? cosine - LEAST_FACING : 0;
}

DEVICE Range patches_at(const Patches *p, const Member *member, int corner) {
  return p->site[p->cell[member->cell].site[corner]].patches;
}

// Lists the patches that face a member, with their facing as their weight. Its own cannot.
DEVICE Range list_terms(const World *w, Member *member) {
  const Patches *p = &w->patches;
  int32_t others = 0, own = member->samples.end - member->samples.first;
  for (int corner = 0; corner < 8; corner++) {
    Range patches = patches_at(p, member, corner);
    others += imax(patches.end - patches.first - own, 0);
  }
  int32_t first = others ? reserve_items(w, TERMS, others) : -1;
  Range terms = {first, first};
  if (first < 0) return terms;
  UNROLL
  for (int corner = 0; corner < 8; corner++) {
    member->first_term[corner] = terms.end;
    int32_t sample = member->samples.first;
    FOR_EACH (patch, patches_at(p, member, corner)) {
      if (sample < member->samples.end && p->sample[sample].patch[corner] == patch) {
        sample++;
        continue;
      }
      Link term = {patch, UNPOOLED, facing(w, member, corner, patch)};
      if (term.weight != 0) p->term[terms.end++] = term;
    }
  }
  member->first_term[8] = terms.end;
  return terms;
}

#define FOR_TERMS(p, member, corner, term)                                                         \
  UNROLL for (int corner = 0; corner < 8;                                                          \
              corner++) for (Link *term = &(p)->term[(member)->first_term[corner]],                \
                             *last = &(p)->term[(member)->first_term[corner + 1]];                 \
                             term < last; term++)

// Every corner counts a little. Otherwise a member on a grid line could see only one row of
// samples.
INLINE double pooling_weight(const Member *member, int corner) {
  return corner_weight(member, corner) + 0.02;
}

// The patch that is not in a plane yet and has the best claim to lead one.
DEVICE const PatchShape *find_leader(const Patches *p, const Member *member) {
  const PatchShape *leader = NULL;
  double best = 0;
  FOR_TERMS (p, member, corner, term) {
    if (term->label != UNPOOLED) continue;
    const PatchShape *patch = &p->shape[term->item];
    double claim = pooling_weight(member, corner) * patch->weight * square(term->weight);
    if (claim > best) best = claim, leader = patch;
  }
  return leader;
}

// Adds up the patches that are like the leader, with the mean point now taken from the member.
DEVICE PatchShape pool_patches(const World *w, const Member *member, const PatchShape *leader,
                               int32_t label) {
  const Patches *p = &w->patches;
  PatchShape sum = ZERO;
  Vec3 moment = zero3();
  FOR_TERMS (p, member, corner, term) {
    const PatchShape *patch = &p->shape[term->item];
    if (term->label != UNPOOLED || patch->piece != leader->piece ||
        dot(patch->normal, leader->normal) < LIKE_NORMALS)
      continue;
    double psi = term->weight *= pooling_weight(member, corner), weight = psi * patch->weight;
    term->label = label;
    Vec3 r = sub(patch->mean, corner_arm(w, member, corner));
    sum.weight += weight;
    sum.area = add_scaled(sum.area, psi, patch->area);
    sum.spread = symmetric(mat_add(full(sum.spread), mat_scale(psi, full(patch->spread))));
    sum.spread = add_dyad(sum.spread, weight, r);
    moment = add_scaled(moment, weight, r);
  }
  sum.piece = leader->piece;
  sum.mean = scale(1 / sum.weight, moment);
  sum.spread = add_dyad(sum.spread, -sum.weight, sum.mean);
  return sum;
}

// False if the samples say nothing reliable here: they lie in a line, or too far to one side.
// The gap's second term keeps a tilted plane from reaching past its own edge.
DEVICE bool fit_plane(const World *w, const Member *member, const PatchShape *sum, Plane *plane) {
  double h = w->model.contact.grid_size;
  Vec3 offset = scale(-1, sum->mean), normal = unit(sum->area);
  Mat3 covariance = mat_scale(1 / sum->weight, full(sum->spread));
  double variance = trace(symmetric(covariance));
  Mat3 inertia = mat_sub(mat_diagonal(variance), covariance);
  double det = determinant(inertia);
  if (!(variance > 1e-3 * square(h) && det > 8e-5 * variance * square(variance))) return false;
  Sym3 inverse = symmetric(mat_scale(1 / det, cofactor(inertia)));
  Vec3 lever = cross(offset, normal);
  plane->piece = sum->piece;
  plane->normal = normal;
  plane->center = add(place_from(w, member, sum->piece), sum->mean);
  plane->offset = offset;
  plane->inverse_inertia = inverse;
  plane->reach = dot(lever, mat_apply(full(inverse), lever));
  plane->gap =
      dot(offset, normal) + rmax(norm(lever) - 0.5 * h, 0) * norm(cross(normal, member->normal));
  return plane->reach <= FURTHEST_REACH;
}

DEVICE void form_planes(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  Member *member = &p->member[index];
  member->plane_count = 0;
  member->engaged = false;
  if (member->point >= w->model.particle_count) return; // lattice points only receive
  Range terms = list_terms(w, member);

  Plane plane[MAX_PLANES];
  int32_t count = 0, unpooled = terms.end - terms.first;
  for (const PatchShape *leader;
       unpooled && count < MAX_PLANES && (leader = find_leader(p, member));) {
    PatchShape sum = pool_patches(w, member, leader, count);
    bool reliable = fit_plane(w, member, &sum, &plane[count]);
    FOR_EACH (i, terms) {
      if (p->term[i].label != count) continue;
      unpooled--;
      p->term[i].weight *= 1 / sum.weight;
      if (!reliable) p->term[i].label = DISCARDED;
    }
    count += reliable;
  }
  member->first_plane = count ? reserve_items(w, PLANES, count) : -1;
  if (member->first_plane < 0) return;
  member->plane_count = count;
  for (int32_t i = 0; i < count; i++) p->plane[member->first_plane + i] = plane[i];
}

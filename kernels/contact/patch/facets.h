// The surface as it is now: facets join it as erosion exposes them, and leave with their elements.
#pragma once

#include "contact/grid.h"
#include "contact/surface.h"
#include "contact/walls.h"
#include "data.h"
#include "math/tet.h"

#define FOR_FACETS_AT(w, particle, link)                                                           \
  for (int32_t link = (w)->patches.first_facet[particle]; link != NO_LINK;                         \
       link = next_link(w, link))

// A link is 1 + 4 facet + corner.
DEVICE const Facet *linked_facet(const World *w, int32_t link) {
  return &w->patches.facet[(link - 1) / 4];
}

DEVICE int32_t next_link(const World *w, int32_t link) {
  return linked_facet(w, link)->next[(link - 1) % 4];
}

// The facet's corner that is `ahead` of the one that the link is for.
DEVICE int32_t linked_corner(const World *w, int32_t link, int ahead) {
  return linked_facet(w, link)->corner[((link - 1) % 4 + ahead) % 3];
}

DEVICE void edge_ends(const World *w, int32_t feature, int32_t end[2]) {
  const int32_t *corner = w->patches.facet[feature / FEATURES].corner;
  end[0] = corner[feature % FEATURES], end[1] = corner[(feature % FEATURES + 1) % 3];
}

DEVICE bool has_facet(const World *w, int32_t particle, FacetStatus status) {
  FOR_FACETS_AT (w, particle, link)
    if (linked_facet(w, link)->status == status) return true;
  return false;
}

// Erosion has taken all its elements.
DEVICE bool is_free(const World *w, int32_t particle) {
  FOR_FACETS_AT (w, particle, link)
    if (linked_facet(w, link)->status != FACET_ERODED) return false;
  return true;
}

DEVICE double facet_size(const World *w, const Facet *f) {
  const double *size = w->model.particle_size;
  return rmin(size[f->corner[0]], rmin(size[f->corner[1]], size[f->corner[2]]));
}

// New anchors at its corners make the search look at all that it touches, and nothing else.
DEVICE void disturb(const World *w, const Facet *facet) {
  for (int c = 0; c < 3; c++) w->patches.anchor[facet->corner[c]].radius = 0;
}

// A face that looks into the model from a plane of symmetry is an obstacle's, and stays.
DEVICE bool is_mirror(const World *w, Face face) {
  const Model *m = &w->model;
  unsigned sides = m->symmetry.sides;
  for (int c = 0; c < 3 && sides; c++)
    sides &= planes_holding(&m->symmetry, w->state.position[face.node[c]], m->fixed[face.node[c]]);
  return sides && dot(face_area(w->state.position, face), inward(lowest_bit(sides))) < 0;
}

DEVICE void add_facet(const World *w, Face face) {
  const Model *m = &w->model;
  int32_t index = reserve_items(w, FACETS, 1);
  if (index < 0) return;
  int32_t a = m->node_particle[face.node[0]], b = m->node_particle[face.node[1]],
          c = m->node_particle[face.node[2]];
  int lowest = a < b && a < c ? 0 : b < c ? 1 : 2;
  Facet *facet = &w->patches.facet[index];
  for (int k = 0; k < 3; k++) {
    int32_t particle = (k + lowest) % 3 == 0 ? a : (k + lowest) % 3 == 1 ? b : c;
    facet->corner[k] = particle;
    facet->next[k] = atomic_swap(&w->patches.first_facet[particle], 1 + 4 * index + k);
  }
  facet->behind = face.behind;
  facet->status = is_mirror(w, face) ? FACET_MIRROR : FACET_LIVE;
  disturb(w, facet);
}

DEVICE void retire_facet(const World *w, int32_t index) {
  Facet *facet = &w->patches.facet[index];
  if (facet->status == FACET_ERODED || facet->behind < 0 || !w->state.eroded[facet->behind]) return;
  facet->status = FACET_ERODED;
  disturb(w, facet);
}

// One of the model's faces.
DEVICE void expose_face(const World *w, int32_t index) {
  if (w->patches.face_listed[index] || !is_exposed(w, w->model.face[index])) return;
  w->patches.face_listed[index] = true;
  add_facet(w, w->model.face[index]);
}

INLINE bool has_node(const StatefulTet *tet, int32_t node) {
  return tet->node[0] == node || tet->node[1] == node || tet->node[2] == node ||
         tet->node[3] == node;
}

// A face between two elements that can erode is not in the model. It is found when one of them has.
DEVICE void expose_neighbors(const World *w, int32_t item) {
  const Model *m = &w->model;
  const int32_t element = item / SIDE_THREADS;
  if (!w->state.eroded[element] || w->patches.erosion_listed[item]) return;
  w->patches.erosion_listed[item] = true;
  const int32_t *node = m->stateful[element].node;
  for (int side = item % SIDE_THREADS; side < 4; side += SIDE_THREADS) {
    Face face = {
        {node[side_corner(side, 0)], node[side_corner(side, 2)], node[side_corner(side, 1)]},
        -1,
        element};
    for (int32_t i = m->first_adjacent[face.node[0]]; i < m->first_adjacent[face.node[0] + 1];
         i++) {
      face.behind = m->adjacent[i];
      const StatefulTet *other = &m->stateful[face.behind];
      if (has_node(other, face.node[1]) && has_node(other, face.node[2]) &&
          !w->state.eroded[face.behind] && m->material[other->body].erodes)
        add_facet(w, face);
    }
  }
}

// The third corner of the facet that has the edge from `b` back to `a`; or NO_WING or MANY_WINGS.
DEVICE int32_t only_wing(const World *w, int32_t a, int32_t b) {
  int32_t wing = NO_WING;
  FOR_FACETS_AT (w, a, link)
    if (linked_facet(w, link)->status == FACET_LIVE && linked_corner(w, link, 2) == b)
      wing = wing == NO_WING ? linked_corner(w, link, 1) : MANY_WINGS;
  return wing;
}

// Erosion can leave two wedges of material that share only an edge. The facet that closes the wedge
// of (a, b, c) is then the first that is met on turning about the edge through the material.
DEVICE int32_t nearest_wing(const World *w, int32_t a, int32_t b, int32_t c) {
  const Motion *motion = w->patches.motion;
  int32_t wing = c;
  Vec3 origin = motion[a].position, along = unit(sub(motion[b].position, origin));
  Vec3 start = tangential(sub(motion[c].position, origin), along), into = cross(start, along);
  double least = INFINITY;
  FOR_FACETS_AT (w, a, link) {
    if (linked_facet(w, link)->status != FACET_LIVE || linked_corner(w, link, 2) != b) continue;
    Vec3 arm = sub(motion[linked_corner(w, link, 1)].position, origin);
    double x = dot(arm, start), y = dot(arm, into), cosine = x / (fabs(x) + fabs(y));
    double turn = y > 0 ? 1 - cosine : 3 + cosine; // rises with the angle
    if (turn < least) least = turn, wing = linked_corner(w, link, 1);
  }
  return wing;
}

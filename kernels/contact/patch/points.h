// The surface as points with directions.
#pragma once

#include "contact/surface.h"
#include "data.h"

// The longest edge, in cells, that needs no lattice. It is not a round number, so that round
// meshes do not sit on it.
#define WIDEST_SPACING 2.0007

// Each component counts as -1, 0 or 1, with the border at 22.5° from the largest. Six bins would
// put the faces of a tilted cube together.
INLINE int32_t direction_bin(Vec3 n) {
  double border = 0.4142 * largest_magnitude(n);
  return flatten(int3_of(1 + (n.x > border) - (n.x < -border), 1 + (n.y > border) - (n.y < -border),
                         1 + (n.z > border) - (n.z < -border)),
                 3);
}

// A face with k divisions has (k + 1)(k + 2)/2 lattice points, of which three are its nodes.
DEVICE void shape_face(const World *w, int32_t index) {
  const Vec3 *x = w->state.position;
  Face face = w->model.face[index];
  if (!is_exposed(w, face)) {
    w->patches.face_bin[index] = -1;
    w->patches.lattice_size[index] = 0;
    return;
  }
  Vec3 a = x[face.node[0]], b = x[face.node[1]], c = x[face.node[2]];
  double longest2 = rmax(norm2(sub(a, b)), rmax(norm2(sub(b, c)), norm2(sub(c, a))));
  double spacing = WIDEST_SPACING * w->model.contact.grid_size;
  int32_t k = 1;
  Vec3 area = scale(1. / 3, face_area(x, face));
  // A face beyond the limit has blown up, and its element is about to say so.
  if (longest2 > square(spacing) && longest2 < square(0x1p15 * spacing)) {
    k = (int32_t)ceil(sqrt(longest2) / spacing);
    area = scale(1 / square(k), area);
  }
  FaceShape shape = {area, k};
  w->patches.face_bin[index] = (int8_t)direction_bin(area);
  w->patches.face[index] = shape;
  w->patches.lattice_size[index] = (k + 1) * (k + 2) / 2 - 3;
}

DEVICE void count_points(const World *w, int32_t item) {
  (void)item;
  int64_t count = w->model.particle_count + w->patches.first_lattice[w->model.face_count];
  w->grid.counts->of[POINTS] = count < INT32_MAX ? (int32_t)count : INT32_MAX;
}

DEVICE bool has_lattice(const World *w) {
  return w->grid.counts->of[POINTS] > w->model.particle_count;
}

DEVICE int32_t first_lattice_point(const World *w, int32_t face) {
  return w->model.particle_count + (int32_t)w->patches.first_lattice[face];
}

// Lattices seldom change, so the last step's answer is tried first.
DEVICE int32_t face_of_point(const World *w, int32_t point) {
  int32_t low = 0, high = w->model.face_count, last = w->patches.point[point].face;
  if (last >= low && last < high && first_lattice_point(w, last) <= point &&
      point < first_lattice_point(w, last + 1))
    return last;
  while (high - low > 1) {
    int32_t middle = low + (high - low) / 2;
    if (first_lattice_point(w, middle) <= point)
      low = middle;
    else
      high = middle;
  }
  return low;
}

// Row i of the lattice has i + 1 points. The corners are numbers 0, k(k + 1)/2 and the last.
DEVICE Anchor anchor_of(const World *w, int32_t point) {
  if (point < w->model.particle_count) {
    int32_t node = w->model.particle_node[point];
    Anchor anchor = {{node, node, node}, {1, 0, 0}};
    return anchor;
  }
  int32_t index = w->patches.point[point].face, k = w->patches.face[index].divisions;
  int32_t number = point - first_lattice_point(w, index) + 1;
  number += number >= k * (k + 1) / 2;
  int32_t row = (int32_t)((sqrt(8. * number + 2) - 1) / 2), column = number - row * (row + 1) / 2;
  Face face = w->model.face[index];
  Anchor anchor = {{face.node[0], face.node[1], face.node[2]},
                   {(double)(k - row) / k, (double)(row - column) / k, (double)column / k}};
  return anchor;
}

INLINE int anchor_nodes(const Anchor *a) { return a->weight[0] == 1 ? 1 : 3; }

INLINE Vec3 value_at(const Anchor *a, const Vec3 *nodal) {
  Vec3 first = nodal[a->node[0]];
  if (anchor_nodes(a) == 1) return first;
  return add_scaled(add_scaled(first, a->weight[1], sub(nodal[a->node[1]], first)), a->weight[2],
                    sub(nodal[a->node[2]], first));
}

DEVICE void place_point(const World *w, int32_t index) {
  const Model *m = &w->model;
  const Patches *p = &w->patches;
  if (is_interior(w, index)) return;
  Point point = {{0, 0}, -1, -1};
  if (index < m->particle_count) {
    p->on_lattice[index] = false;
    point.survey.piece = m->particle_piece[index];
    for (int32_t i = m->first_corner[index]; i < m->first_corner[index + 1]; i++)
      point.survey.bins |= 1U << (p->face_bin[m->corner[i] / 3] + 1) >> 1;
    if (!point.survey.bins) point.survey.bins = 1U << LOOSE;
  } else {
    point.face = face_of_point(w, index);
    point.survey.piece = m->particle_piece[m->node_particle[m->face[point.face].node[0]]];
    point.survey.bins = 1U << p->face_bin[point.face];
  }
  p->point[index] = point;
  Anchor anchor = anchor_of(w, index);
  w->grid.cell[index] = cell_at(in_cells(w, value_at(&anchor, w->state.position)));
}

// A point's area in one direction. A lattice point touches six small triangles, or three at an
// edge.
DEVICE Vec3 sample_area(const World *w, int32_t point, const Anchor *anchor, int32_t bin) {
  const Model *m = &w->model;
  const FaceShape *face = w->patches.face;
  if (point >= m->particle_count) {
    bool on_edge = anchor->weight[0] * anchor->weight[1] * anchor->weight[2] == 0;
    return scale(on_edge ? 3 : 6, face[w->patches.point[point].face].area);
  }
  Vec3 area = zero3();
  for (int32_t i = m->first_corner[point]; i < m->first_corner[point + 1]; i++)
    if (w->patches.face_bin[m->corner[i] / 3] == bin) area = add(area, face[m->corner[i] / 3].area);
  return area;
}

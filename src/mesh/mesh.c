// The boxes, quality and orientation of tets, and the counts of what was read.
#include "mesh.h"

#include "support/machine.h"

#include <stdio.h>

static Box including(Box box, Vec3 x) { return (Box){min3(box.min, x), max3(box.max, x)}; }

Box box_of_points(const Vec3 *position, int32_t count) {
  Box box = {position[0], position[0]};
  for (int32_t i = 1; i < count; i++) box = including(box, position[i]);
  return box;
}

Box box_of_tets(const Vec3 *position, const Tet *tet, int32_t count) {
  Box box = {position[tet->node[0]], position[tet->node[0]]};
  for (int32_t i = 0; i < 4 * count; i++) box = including(box, position[tet[i / 4].node[i % 4]]);
  return box;
}

Mat3 edges_of(const Vec3 *position, Tet tet) {
  return tet_edges(position[tet.node[0]], position[tet.node[1]], position[tet.node[2]],
                   position[tet.node[3]]);
}

double tet_quality(Mat3 e) {
  double mean_square =
      (mat_dot(e, e) + norm2(sub(e.x, e.y)) + norm2(sub(e.y, e.z)) + norm2(sub(e.z, e.x))) / 6;
  return sqrt(2) * determinant(e) / (mean_square * sqrt(mean_square));
}

Orientation orient(const Vec3 *position, Tet *tet) {
  double quality = tet_quality(edges_of(position, *tet));
  if (!(fabs(quality) > 1e-12)) return TET_FLAT;
  if (quality > 0) return TET_POSITIVE;
  *tet = (Tet){{tet->node[0], tet->node[1], tet->node[3], tet->node[2]}};
  return TET_FLIPPED;
}

aug_status count_solids(Pool *pool, SolidCounts *counts, SolidCount more, aug_error *error) {
  size_t i = 0;
  for (; i < counts->count; i++) {
    SolidCount *c = &counts->at[i];
    if (c->shape == more.shape && c->nodes == more.nodes) return c->count += more.count, AUG_OK;
    if (c->shape != more.shape ? c->shape > more.shape : c->nodes > more.nodes) break;
  }
  PUSH(pool, *counts, more);
  memmove(&counts->at[i + 1], &counts->at[i], (counts->count - 1 - i) * sizeof more);
  counts->at[i] = more;
  return AUG_OK;
}

LeftOut *left_out_of_kind(const Mesh *mesh, const char *kind) {
  for (size_t i = 0; i < mesh->left_out.count; i++)
    if (strcmp(mesh->left_out.at[i].kind, kind) == 0) return &mesh->left_out.at[i];
  return NULL;
}

// A floor: the solver counts its arrays exactly before it allocates them.
enum { LEAST_BYTES_PER_TET = 200 };
enum { FEW_TETS = 10000 }; // take less time to make than the system takes to say if there is room

aug_status require_room(double tets, Place place, aug_error *error) {
  if (tets <= FEW_TETS) return AUG_OK;
  double needed = tets * LEAST_BYTES_PER_TET, free = (double)machine_free_memory();
  REQUIRE(needed <= free, place,
          "the mesh is too large for memory: %.4g tets need at least %.4g GB, and %.3g GB is free",
          tets, 1e-9 * needed, 1e-9 * free);
  REQUIRE(tets <= MAX_ELEMENTS, place, "the mesh is too large: %.4g tets, and the limit is %d",
          tets, MAX_ELEMENTS);
  return AUG_OK;
}

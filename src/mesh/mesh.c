#include "mesh.h"

#include "draft.h"
#include "support/machine.h"

#include <stdio.h>

Box bounding_box(const Vec3 *position, int32_t count) {
  Box box = {position[0], position[0]};
  for (int32_t i = 1; i < count; i++)
    box = (Box){lesser3(box.min, position[i]), greater3(box.max, position[i])};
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

// A floor: the solver counts its arrays exactly before it allocates them.
enum { LEAST_BYTES_PER_TET = 200 };

aug_status require_room(double tets, Place place, aug_error *error) {
  double needed = tets * LEAST_BYTES_PER_TET, free = (double)machine_free_memory();
  REQUIRE(needed <= free, place,
          "the mesh is too large for memory: %.4g tets need at least %.4g GB, and %.3g GB is free",
          tets, 1e-9 * needed, 1e-9 * free);
  REQUIRE(tets <= MAX_ELEMENTS, place, "the mesh is too large: %.4g tets, and the limit is %d",
          tets, MAX_ELEMENTS);
  return AUG_OK;
}

bool is_mesh_file(const char *path) {
  SCOPED Pool pool = {0};
  aug_error ignored;
  Bytes bytes;
  const char *dot = strrchr(path, '.');
  if (dot && find_name(dot, (const char *const[]){".yaml", ".yml", NULL}) >= 0) return false;
  if (dot && find_name(dot, (const char *const[]){".msh", NULL}) >= 0) return true;
  return read_file(&pool, path, &bytes, &ignored) == AUG_OK && is_gmsh(bytes);
}

aug_status read_mesh(const char *path, Mesh *mesh, aug_error *error) {
  SCOPED Pool scratch = {0};
  Draft draft = {.pool = &scratch, .mesh = mesh, .verdict = {AUG_OK, error}};
  {
    SCOPED Pool file = {0};
    Bytes bytes;
    TRY(read_file(&file, path, &bytes, error));
    REQUIRE(is_gmsh(bytes), IN_FILE(path), "this is not a Gmsh 2.2 or 4.1 mesh");
    read_gmsh(bytes, path, &draft);
  }
  TRY(draft.verdict.status);
  return finish_draft(&draft, path, error);
}

// Bends and disturbs a lattice of tets.
#include "meshes.h"

#include "contact/grid.h"

// Its nodes are at whole numbers, and each cell has the six tets about its diagonal.
static aug_status lattice(Int3 cells, Pool *pool, aug_mesh *mesh, Vec3 **position,
                          aug_error *error) {
  const int32_t stride[3] = {(cells.y + 1) * (cells.z + 1), cells.z + 1, 1};
  int32_t *corner;
  *mesh = (aug_mesh){"mesh", (size_t)(cells.x + 1) * (size_t)stride[0],
                     6 * (size_t)cells.x * (size_t)cells.y * (size_t)cells.z};
  NEW(pool, *position, mesh->node_count);
  NEW(pool, corner, 4 * mesh->tet_count);
  mesh->positions = &(*position)->x, mesh->tets = corner;
  for (int32_t node = 0; node < (int32_t)mesh->node_count; node++) {
    const Int3 at = int3_of(node / stride[0], node % stride[0] / stride[1], node % stride[1]);
    (*position)[node] = vec3(at.x, at.y, at.z);
    for (int tet = 0; tet < 6 && at.x < cells.x && at.y < cells.y && at.z < cells.z; tet++) {
      const int32_t one = node + stride[tet / 2], two = one + stride[(tet / 2 + 1 + tet % 2) % 3];
      *corner++ = node, *corner++ = tet % 2 ? two : one, *corner++ = tet % 2 ? one : two;
      *corner++ = node + stride[0] + stride[1] + stride[2];
    }
  }
  return AUG_OK;
}

aug_status quarter_tube(double diameter, double wall, double length, double tets, Pool *pool,
                        aug_mesh *mesh, aug_error *error) {
  const double arc = PI / 4 * diameter, edge = cbrt(6 * arc * wall * length / (2 * tets));
  const int32_t through = (int32_t)rmax(round(wall / edge), 1),
                along = (int32_t)rmax(round(length / edge), 4);
  const Int3 cells =
      int3_of(through, (int32_t)rmax(round(tets / (6. * through * along)), 2), along);
  Vec3 *x;
  TRY(lattice(cells, pool, mesh, &x, error));
  for (Vec3 *p = x; p < x + mesh->node_count; p++) {
    const double z = length * p->z / cells.z, bulge = square(sin(PI * rmin(z / (7 * wall), 1)));
    const double radius = diameter / 2 + wall * (p->x / cells.x - 0.5 + 0.15 * bulge),
                 turn = p->y / cells.y;
    *p = vec3(radius * sin(PI / 2 * (1 - turn)), radius * sin(PI / 2 * turn), z);
  }
  return AUG_OK;
}

// Every node shifts a little, and some inner ones most of the way to a neighbour.
aug_status poor_cube(double side, double tets, Pool *pool, aug_mesh *mesh, aug_error *error) {
  const int32_t cells = (int32_t)rmax(round(cbrt(tets / 6)), 4);
  Vec3 *x;
  TRY(lattice(int3_of(cells, cells, cells), pool, mesh, &x, error));
  for (Vec3 *p = x; p < x + mesh->node_count; p++) {
    const Int3 at = cell_at(*p);
    const uint32_t bits = hash_place(at);
    const bool inner = largest_magnitude(sub(scale(2, *p), vec3(cells, cells, cells))) < cells;
    const Vec3 noise =
        vec3((bits & 255) - 127.5, (bits >> 8 & 255) - 127.5, (bits >> 16 & 255) - 127.5);
    if (inner) *p = add_scaled(*p, 0.04 / 128, noise);
    if (inner && at.x % 4 == 1 && at.y % 4 == 1 && at.z % 4 == 1) p->x += 0.78;
    *p = scale(side / cells, *p);
  }
  return AUG_OK;
}

// Generated and split meshes fill their volume, and have the right surface.
#include "check.h"
#include "mesh/formats/read.h"
#include "mesh/generate.h"
#include "mesh/split.h"
#include "model/surface.h"

static aug_error error;

static size_t surface_faces(Connectivity elements, int32_t count, int32_t nodes) {
  SCOPED Pool pool = {0};
  Surface surface = {0};
  assert_int_equal(
      find_surface(&(SideSearch){elements, count}, nodes, NULL, &pool, &surface, NULL, &error),
      AUG_OK);
  return surface.count;
}

// Whatever the numbering, the tets of neighbouring hexes must meet face to face.
static void split_hexes_leave_no_inner_surface(void **state) {
  enum { N = 3, SIDE = N + 1, NODES = SIDE * SIDE * SIDE };
  static const int STEP[8] = {0,
                              1,
                              SIDE + 1,
                              SIDE,
                              SIDE * SIDE,
                              SIDE * SIDE + 1,
                              SIDE * SIDE + SIDE + 1,
                              SIDE * SIDE + SIDE};
  (void)state;
  for (int trial = 0; trial < 50; trial++) {
    int32_t number[NODES] = {0}, count = 0;
    Vec3 position[NODES];
    Tet tet[6 * N * N * N];
    for (int i = 0; i < NODES; i++) {
      int other = (int)((random_number() + 1) / 2 * (i + 1));
      number[i] = number[other];
      number[other] = i;
    }
    for (int i = 0; i < NODES; i++) {
      int x = i % SIDE, y = i / SIDE % SIDE, z = i / SIDE / SIDE;
      position[number[i]] = vec3(x, y, z);
    }
    for (int i = 0; i < NODES; i++) {
      if (largest_magnitude(position[number[i]]) == N) continue;
      int32_t corner[8];
      for (int a = 0; a < 8; a++) corner[a] = number[i + STEP[a]];
      count += split_solid(SOLID_HEX, corner, &tet[count]);
    }
    assert_int_equal(count, 6 * N * N * N);
    for (int t = 0; t < count; t++)
      assert_near(tet_volume(edges_of(position, tet[t].node)), 1. / 6, 1e-15);
    assert_int_equal(surface_faces((Connectivity){(int32_t *)tet, TET_CORNERS}, count, NODES),
                     12 * N * N);
  }
}

static void check_generator(bool hexes, Shape shape, double volume, double tolerance,
                            double least_quality) {
  Mesh mesh = {0};
  const int32_t *n = shape.cells;
  assert_int_equal(generate_mesh(&shape, hexes, &mesh, &error), AUG_OK);
  double sum = 0, worst = 1;
  for (int32_t t = 0; t < mesh.element_count; t++) {
    sum += element_volume(mesh.position, element_at(mesh.elements, t));
    worst = rmin(worst, element_quality(mesh.position, element_at(mesh.elements, t)));
  }
  assert_near(sum, volume, tolerance * volume);
  assert_near(worst, 1, 1 - least_quality);
  assert_int_equal(surface_faces(mesh.elements, mesh.element_count, mesh.node_count),
                   (hexes ? 2 : 4) * (n[0] * n[1] + n[1] * n[2] + n[2] * n[0]));
  pool_free(&mesh.pool);
}

static void generated_shapes_are_whole_and_well_shaped(void **state) {
  (void)state;
  for (int hexes = 0; hexes < 2; hexes++) {
    check_generator(hexes, (Shape){SHAPE_BOX, .size = {3, 4, 5}, .cells = {3, 4, 5}}, 60, 1e-13,
                    0.65);
    for (int32_t n = 4; n <= 32; n *= 2) {
      double chords = 2. / (n * n);
      check_generator(hexes, (Shape){SHAPE_SPHERE, .size = {2, 2, 2}, .cells = {n, n, n}},
                      4 * PI / 3, chords, 0.3);
      check_generator(hexes, (Shape){SHAPE_CYLINDER, .size = {2, 2, 2}, .cells = {n, n, n}}, 2 * PI,
                      chords, 0.3);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(split_hexes_leave_no_inner_surface),
      cmocka_unit_test(generated_shapes_are_whole_and_well_shaped),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}

// A hex's forces against the patch test, its energy and its stiffness.
#include "check.h"
#include "element/hex_forces.h"
#include "world/connectivity.h"

enum { COORDINATES = 3 * HEX_CORNERS };

typedef struct {
  Vec3 x[HEX_CORNERS];
} Corners;

typedef struct {
  Corners force;
  double energy, frequency2;
} Answer;

static const int32_t IN_ORDER[HEX_CORNERS] = {0, 1, 2, 3, 4, 5, 6, 7};

// The shear modulus and the density are 1. With viscosity, the pressure is found apart.
static Material solid(double poisson, bool apart) {
  Material m = {MATERIAL_neo_hookean, elastic_material(1, 2 * (1 + poisson), poisson), .hex = true};
  m.linear_viscosity = apart ? 1e-30 : 0;
  return m;
}

// With a motion, the "force" is the stiffness times that.
static Answer answer(Material m, Corners rest, Corners now, const Corners *motion) {
  const double lambda = m.elastic.lambda;
  const Units units = {
      1, 1, 1, 1, 1, 1, 1, 1, 1, has_pressure(&m) ? 0 : lambda, lambda / (2 * lambda + 2)};
  const HexShape start = hex_shape_of(modes_of(rest.x, IN_ORDER), false);
  const RestShape centre = rest_shape(mean_edges(start.averaging, modes_of(rest.x, IN_ORDER)));
  double shape[SHAPE_ROWS * PACK] = {[METRIC_ROWS * PACK] = centre.volume};
  double rows[HEX_ROWS * PACK] = {0}, numbers[PRESSURE_ROW], work[3][PACK] = {{0}};
  store_metric(shape, 0, centre.metric);
  memcpy(numbers, &start, sizeof numbers);
  for (size_t row = 0; row < PRESSURE_ROW; row++) rows[row * PACK] = numbers[row];
  const uint32_t bending[PACK] = {5};
  const Elements e = {
      &m, &units, NULL, shape, {0}, ~1U, 1, rows, {work[0], work[1], work[2], bending}};
  static HexStages stages;
  static Hexes h;
  static PackedModes moved;
  set_Modes(&h.modes, 0, modes_of(now.x, IN_ORDER));
  respond_as_hex(&e, &stages, &h, true, false);
  Answer a = {.energy = get_Real(&h.energy, 0) + get_Real(&h.hourglass_energy, 0),
              .frequency2 = get_Real(&h.frequency2, 0)};
  if (motion) {
    set_Modes(&h.modes, 0, modes_of(now.x, IN_ORDER));
    set_Modes(&moved, 0, modes_of(motion->x, IN_ORDER));
    respond_to_hex_motion(&e, &moved, &stages, &h);
  }
  Vec4 mode[MODES], force[HEX_CORNERS];
  for (size_t k = 0; k < MODES; k++)
    mode[k] =
        (Vec4){h.modes.field[3 * k][0], h.modes.field[3 * k + 1][0], h.modes.field[3 * k + 2][0]};
  modes_to_corners(mode, zero4(), force);
  for (int c = 0; c < HEX_CORNERS; c++) a.force.x[c] = vector_part(force[c]);
  return a;
}

static Vec3 noise(double size) {
  return scale(size, vec3(random_number(), random_number(), random_number()));
}

static Corners disturbed(Corners from, Mat3 map, double size) {
  for (int c = 0; c < HEX_CORNERS; c++) from.x[c] = mat_apply(map, add(from.x[c], noise(size)));
  return from;
}

static Corners cube(void) {
  Corners unit_cube;
  for (int c = 0; c < HEX_CORNERS; c++) unit_cube.x[c] = scale(0.5, corner_at(corner_bits(c)));
  return unit_cube;
}

static Mat3 strain_of(double size) {
  return mat_add(rotation(unit(noise(1)), 3 * random_number()),
                 mat3(noise(size), noise(size), noise(size)));
}

// Eight distorted hexes surround a node, and any uniform strain leaves it in balance.
static void distorted_hexes_pass_the_patch_test(void **state) {
  (void)state;
  for (int trial = 0; trial < 40; trial++) {
    Vec3 node[27], sum = zero3();
    for (int i = 0; i < 27; i++) {
      const int x = i % 3, y = i / 3 % 3, z = i / 9;
      node[i] = add(vec3(x, y, z), noise(0.25));
    }
    const Mat3 map = strain_of(trial % 4 < 2 ? 0.2 : 0);
    for (int hex = 0; hex < 8; hex++) {
      Corners rest;
      for (int c = 0; c < HEX_CORNERS; c++) {
        const int bits = corner_bits(c);
        rest.x[c] = node[(hex & 1) + (bits & 1) + 3 * ((hex >> 1 & 1) + (bits >> 1 & 1)) +
                         9 * ((hex >> 2) + (bits >> 2))];
      }
      const Answer a = answer(solid(0.3, trial % 2), rest, disturbed(rest, map, 0), NULL);
      sum = add(sum, a.force.x[corner_bits(7 - hex)]);
      for (int c = 0; c < HEX_CORNERS && trial % 4 >= 2; c++)
        assert_near(norm(a.force.x[c]), 0, 1e-14);
    }
    assert_near(norm(sum), 0, 1e-14);
  }
}

// Every fourth has a corner pushed through its neighbours, and every third is a wedge.
static void forces_are_the_gradient_of_the_energy(void **state) {
  (void)state;
  for (int trial = 0; trial < 48; trial++) {
    const Material m = solid(0.3, trial % 2);
    Corners rest = disturbed(cube(), mat_diagonal(1), 0.15),
            now = disturbed(rest, strain_of(0.1), 0.1);
    if (trial % 3 == 0)
      rest.x[3] = rest.x[2], rest.x[7] = rest.x[6], now.x[3] = now.x[2], now.x[7] = now.x[6];
    if (trial % 8 < 2) now.x[0] = blend(now.x[0], now.x[4], 1.2);
    const Answer a = answer(m, rest, now, NULL);
    Vec3 torque = zero3();
    for (int i = 0; i < COORDINATES; i++) {
      Corners ahead = now, behind = now;
      ahead.x[i / 3] = add_scaled(now.x[i / 3], 1e-6, unit_axis(i % 3));
      behind.x[i / 3] = add_scaled(now.x[i / 3], -1e-6, unit_axis(i % 3));
      const double slope =
          (answer(m, rest, ahead, NULL).energy - answer(m, rest, behind, NULL).energy) / 2e-6;
      assert_near(component(a.force.x[i / 3], i % 3), -slope, 1e-7);
    }
    for (int c = 0; c < HEX_CORNERS; c++) torque = add(torque, cross(now.x[c], a.force.x[c]));
    assert_near(norm(torque), 0, 1e-14);
  }
}

// By the power method, on skew hexes up to 30 times flatter than a cube.
static void the_tangent_is_the_forces_and_the_bound_is_above_it(void **state) {
  (void)state;
  for (int trial = 0; trial < 240; trial++) {
    const Material m = solid((double[]){0, 0.3, 0.49}[trial % 3], trial % 2);
    const Real skew = trial < 60 ? 0.5 : 3, depth = pow(30, -fabs(random_number()));
    const Mat3 flatten =
        mat3(unit_axis(0), vec3(skew * random_number(), 1, 0),
             scale(depth, vec3(skew * random_number(), skew * random_number(), 1)));
    const Corners rest = disturbed(cube(), flatten, 0.15);
    const double mass = hex_volume(modes_of(rest.x, IN_ORDER)) / HEX_CORNERS;
    Corners mode = disturbed(cube(), mat_diagonal(1), 3), nudged = rest;
    for (int c = 0; c < HEX_CORNERS; c++) nudged.x[c] = add_scaled(rest.x[c], 1e-9, mode.x[c]);
    const Answer tangent = answer(m, rest, rest, &mode), secant = answer(m, rest, nudged, NULL);
    for (int c = 0; c < HEX_CORNERS; c++)
      assert_near(norm(add_scaled(tangent.force.x[c], 1e9, secant.force.x[c])), 0,
                  1e-5 * mass * tangent.frequency2);
    double frequency2 = 0;
    for (int round = 0; round < 60; round++) {
      const Corners product = answer(m, rest, rest, &mode).force;
      double size2 = 0;
      for (int c = 0; c < HEX_CORNERS; c++) size2 += norm2(product.x[c]);
      frequency2 = sqrt(size2) / mass;
      mode = disturbed(product, mat_diagonal(1 / sqrt(size2)), 0);
    }
    assert_near(tangent.frequency2 / frequency2, 3.5, 2.5);
  }
}

// A parallelepiped's corners are given the displacements of a plate's pure bending, in which
// u = x z and w = -x² / 2. Poisson's ratio is 0, so the energy is the integral of z² over it.
static void a_skew_thin_hex_has_the_energy_of_its_bending(void **state) {
  (void)state;
  const double depth = 0.02, curvature = 1e-4;
  for (int trial = 0; trial < 20; trial++) {
    const Mat3 skew = mat3(unit_axis(0), vec3(random_number(), 1, 0), vec3(0, 0, depth));
    const Corners rest = disturbed(cube(), mat_mul(rotation(unit_axis(2), trial), skew), 0);
    Corners bent = rest;
    for (int c = 0; c < HEX_CORNERS; c++) {
      const Vec3 x = rest.x[c];
      bent.x[c] = add_scaled(x, curvature, vec3(x.x * x.z, 0, -square(x.x) / 2));
    }
    const double exact = square(curvature) * pow(depth, 3) / 12;
    assert_near(answer(solid(0, false), rest, bent, NULL).energy / exact, 1, 0.01);
  }
}

static void strains_give_back_their_amplitudes(void **state) {
  (void)state;
  const Plates p = plates_of(rest_shape(strain_of(0.4)).metric, 0.3);
  const Hourglass change = {mat3(noise(1), noise(1), noise(1)), noise(1)};
  const Mat3 error =
      mat_sub(amplitudes_of_strain(p, hourglass_strain(p, change)).bends, change.bends);
  assert_near(mat_dot(error, error), 0, 1e-24);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(distorted_hexes_pass_the_patch_test),
      cmocka_unit_test(forces_are_the_gradient_of_the_energy),
      cmocka_unit_test(the_tangent_is_the_forces_and_the_bound_is_above_it),
      cmocka_unit_test(a_skew_thin_hex_has_the_energy_of_its_bending),
      cmocka_unit_test(strains_give_back_their_amplitudes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}

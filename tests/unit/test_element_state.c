// One stateful element, led along paths whose stress is known.
#include "check.h"
#include "element/state.h"

static const Knot TABLE[] = {{0, 200}, {0.1, 300}, {0.4, 330}};
enum { RUBBER, LINEAR, TABULATED, HEATED, MATERIALS };

static Material material(int which) {
  Material m = {.kind = MATERIAL_j2, .elastic = elastic_material(1, 2e5, 0.3)};
  if (which == RUBBER) m.kind = MATERIAL_neo_hookean;
  if (which == LINEAR) m.metal.j2 = (J2){.yield = 200, .hardening = 500};
  if (which == TABULATED) m.metal.j2 = (J2){.table = {0, 3}};
  if (which != HEATED) return m;
  m.kind = MATERIAL_johnson_cook;
  m.metal.johnson_cook = (JohnsonCook){.a = 200,
                                       .b = 150,
                                       .n = 0.3,
                                       .c = 0.02,
                                       .m = 1,
                                       .reference_rate = 0.01,
                                       .melt_temperature = 1000,
                                       .heating = 2};
  return m;
}

// With m = 1, dT = heating σ dε makes 1 - T/melt decay as exp(-heating W / melt), where W is the
// work that the cold metal would have done.
static double closed_form(int which, double strain, double rate) {
  if (which == LINEAR) return 200 + 500 * strain;
  if (which == TABULATED) return 300 + 100 * (strain - 0.1);
  double speed = 1 + 0.02 * log(rate / 0.01),
         work = speed * strain * (200 + 150 * pow(strain, 0.3) / 1.3);
  return (200 + 150 * pow(strain, 0.3)) * speed * exp(-2 * work / 1000);
}

static Mat3 tension(double t) {
  return mat3(vec3(exp(0.3 * t), 0, 0), vec3(0, exp(-0.15 * t), 0), vec3(0, 0, exp(-0.15 * t)));
}

static Mat3 shear(double t) {
  return mat3(vec3(1, 0, 0), vec3(0.3 * sqrt(3) * t, 1, 0), vec3(0, 0, 1));
}

static Mat3 spin(double angle) { return rotation(unit(vec3(1, -2, 3)), angle); }

// Both paths reach an equivalent strain of 0.3 at time 1.
static ElementState follow(int which, Mat3 (*path)(double), double turning) {
  enum { STEPS = 2000 };
  Material m = material(which);
  Mat3 edges = mat3(vec3(1, 0.1, 0.2), vec3(0.3, 0.9, 0), vec3(-0.1, 0.2, 1.3));
  RestShape rest = rest_shape(edges);
  ElementState s = initial_state(&m, rest);
  for (int i = 1; i <= STEPS; i++) {
    double t = (double)i / STEPS;
    update_element(&m, TABLE, mat_mul(spin(turning * t), mat_mul(path(t), edges)), (Pressure){0},
                   1. / STEPS, &s);
  }
  return s;
}

static void the_cube_root_matches_the_library(void **state) {
  (void)state;
  for (int i = 0; i < 100000; i++) {
    double x = exp(random_number() * (i % 2 ? 200 : 1));
    assert_near(inverse_cube_root(x) * cbrt(x), 1, 1e-15);
  }
}

static void metals_flow_at_the_closed_form_stress(void **state) {
  (void)state;
  for (int which = LINEAR; which < MATERIALS; which++) {
    double stress = closed_form(which, 0.3, 0.3), strain = 0.3 - stress / (3 * 2e5 / 2.6);
    stress = closed_form(which, strain, 0.3);
    ElementState pulled = follow(which, tension, 0), sheared = follow(which, shear, 0);
    assert_near(pulled.plastic.strain, strain, 5e-4);
    assert_near(pulled.stress.xx - pulled.stress.yy, stress, 1e-3 * stress);
    assert_near(trace(pulled.stress), 0, 1e-6);
    assert_near(sheared.plastic.strain, strain, 5e-4);
    assert_near(sheared.stress.xy, stress / sqrt(3), 1e-3 * stress);
  }
}

static void rubber_has_the_closed_form_stress(void **state) {
  (void)state;
  double mu = 2e5 / 2.6;
  assert_near(follow(RUBBER, tension, 0).stress.xx, mu * (exp(0.6) - 1), 1e-8);
  assert_near(follow(RUBBER, shear, 0).stress.xy, mu * 0.3 * sqrt(3), 1e-8);
}

static void a_superposed_spin_only_turns_the_stress(void **state) {
  (void)state;
  for (int which = 0; which < 2 * MATERIALS; which++) {
    Mat3 (*path)(double) = which % 2 ? shear : tension;
    ElementState still = follow(which / 2, path, 0), spun = follow(which / 2, path, 100);
    Mat3 turned = mat_mul(spin(100), mat_mul(full(still.stress), transpose(spin(100))));
    Mat3 error = mat_sub(full(spun.stress), turned);
    assert_near(sqrt(mat_dot(error, error)), 0, 1e-6);
    assert_near(spun.plastic.strain, still.plastic.strain, 1e-10);
  }
}

static void damage_follows_the_fracture_strain(void **state) {
  (void)state;
  JohnsonCook m = {.reference_rate = 1,
                   .melt_temperature = 1000,
                   .fractures = true,
                   .d = {0.05, 3.44, -2.12, 0.002, 0.61}};
  PlasticIncrement increment = {.strain = 0.01, .rate = 100, .triaxiality = 1. / 3};
  double fracture = (0.05 + 3.44 * 0.493286) * (1 + 0.002 * 4.60517) * (1 + 0.61 * 0.5);
  assert_near(johnson_cook_after_flow(&m, (PlasticState){.temperature = 500}, increment).damage,
              0.01 / fracture, 1e-8);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_cube_root_matches_the_library),
      cmocka_unit_test(metals_flow_at_the_closed_form_stress),
      cmocka_unit_test(rubber_has_the_closed_form_stress),
      cmocka_unit_test(a_superposed_spin_only_turns_the_stress),
      cmocka_unit_test(damage_follows_the_fracture_strain),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}

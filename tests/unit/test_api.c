// The public interface, without files.
#include "augury.h"
#include "check.h"

static const char SCENE[] =
    "materials: {rubber: {model: neo-hookean, density: 6, young: 1e3, poisson: 0.3}}\n"
    "bodies: [{mesh: tet, material: rubber, velocity: [1, 0, 0]}]\n"
    "gravity: {acceleration: [0, 0, -10]}\n"
    "time: {end: 0.1, step: 0.01}\n";
static const double POSITIONS[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
static aug_error error;

static aug_status open_tet(const int32_t *tet, const char *setting, aug_simulation **simulation) {
  const aug_mesh mesh = {"tet", 4, 1, POSITIONS, tet};
  aug_options options = aug_default_options();
  options.settings = &setting;
  options.setting_count = setting != NULL;
  return aug_open_text(SCENE, &mesh, 1, &options, simulation, &error);
}

static const double *values_of(aug_simulation *simulation, const char *name,
                               size_t expected_count) {
  const double *values;
  size_t count;
  assert_int_equal(aug_read(simulation, name, &values, &count, &error), AUG_OK);
  assert_int_equal(count, expected_count);
  return values;
}

static void two_simulations_fall_each_in_its_own_way(void **state) {
  (void)state;
  aug_simulation *earth, *moon;
  assert_int_equal(open_tet((int32_t[]){0, 1, 2, 3}, NULL, &earth), AUG_OK);
  assert_int_equal(open_tet((int32_t[]){1, 0, 2, 3}, "gravity.acceleration=[0,0,-2]", &moon),
                   AUG_OK);
  assert_near(*values_of(earth, "kinetic_energy", 1), 0.5, 1e-14);
  for (int i = 1; i <= 4; i++) {
    assert_int_equal(aug_step(earth, 2, &error), AUG_OK);
    assert_int_equal(aug_step(moon, 1, &error), AUG_OK);
    assert_near(values_of(earth, "position", 12)[11], 1 - 5 * square(0.02 * i), 1e-12);
    assert_near(values_of(moon, "velocity", 12)[2], -0.02 * i, 1e-12);
  }
  aug_close(moon);
  assert_int_equal(aug_step(earth, INT64_MAX, &error), AUG_OK);
  assert_near(*values_of(earth, "time", 1), 0.1, 0);
  assert_near(*values_of(earth, "step", 1), 10, 0);
  assert_near(values_of(earth, "body_center", 3)[0], 0.35, 1e-12);
  assert_near(values_of(earth, "stress", 6)[0], 0, 1e-9);
  assert_near(values_of(earth, "connectivity", 4)[3], 3, 0);
  assert_near(values_of(earth, "offsets", 2)[1], 4, 0);
  aug_close(earth);
}

static void cells_may_be_hexes(void **state) {
  (void)state;
  aug_simulation *s;
  assert_int_equal(
      aug_open_text("materials: {m: {model: neo-hookean, density: 1, young: 1, poisson: 0}}\n"
                    "bodies: [{box: {size: 1, cells: 1}, material: m},\n"
                    "  {box: {size: 1, cells: 1}, material: m, element: tet,\n"
                    "   transform: [translate: [2, 0, 0]]}]\n"
                    "time: {end: 1}\n",
                    NULL, 0, NULL, &s, &error),
      AUG_OK);
  assert_near(values_of(s, "connectivity", 8 + 6 * 4)[6], 7, 0);
  assert_near(values_of(s, "offsets", 8)[2], 12, 0);
  assert_near(values_of(s, "cell_types", 7)[0], 12, 0);
  assert_near(values_of(s, "cell_types", 7)[1], 10, 0);
  assert_near(*values_of(s, "hourglass_energy", 1), 0, 1e-30);
  aug_close(s);
}

static void assert_refused(aug_status status, const char *message) {
  assert_int_equal(status, AUG_BAD_INPUT);
  assert_non_null(strstr(error.message, message));
}

static void mistakes_come_back_as_messages(void **state) {
  (void)state;
  aug_simulation *simulation;
  const double *values;
  assert_refused(open_tet((int32_t[]){0, 1, 2, 4}, NULL, &simulation),
                 "tet: tets[0] has the node 4");
  assert_null(simulation);
  assert_refused(open_tet((int32_t[]){0, 1, 2, 2}, NULL, &simulation), "<scene>:2: tet");
  assert_refused(open_tet(NULL, NULL, &simulation), "NULL");
  assert_refused(aug_open(NULL, NULL, &simulation, &error), "NULL");
  assert_int_equal(open_tet((int32_t[]){0, 1, 2, 3}, NULL, &simulation), AUG_OK);
  assert_refused(aug_read(simulation, "colour", &values, NULL, &error), "no quantity 'colour'");
  assert_refused(aug_read(simulation, "temperature", &values, NULL, &error),
                 "has no 'temperature'");
  assert_refused(aug_step(simulation, -1, &error), "negative");
  assert_refused(aug_run(simulation, "unused", -1, &error), "already run");
  aug_close(simulation);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(two_simulations_fall_each_in_its_own_way),
                                     cmocka_unit_test(cells_may_be_hexes),
                                     cmocka_unit_test(mistakes_come_back_as_messages)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}

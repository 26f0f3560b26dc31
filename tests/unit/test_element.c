// The stateless element against its textbook energy.
#include "check.h"
#include "element/stress.h"
#include "material/elasticity.h"
#include "material/neo_hookean.h"

static Mat3 near_identity(double size) {
  return mat_add(mat_diagonal(1), mat_scale(size, random_matrix()));
}

// In the element's units.
static Elastic random_material(void) {
  const double poisson = 0.59 * random_number() - 0.1;
  return elastic_material(1, 2 * (1 + poisson), poisson);
}

static Response respond(Elastic m, RestShape rest, Mat3 edges) {
  const Geometry g = tet_geometry(edges);
  return neo_hookean_response(m.lambda, rest, edges, g, finger_strain(edges, rest.metric),
                              log_volume_ratio(rest.volume, g));
}

static void logarithm_matches_the_library(void **state) {
  (void)state;
  assert_near(logarithm(1), 0, 0);
  for (int i = 0; i < 100000; i++) {
    double x = exp(random_number() * (i % 3 == 0 ? 700 : i % 3 == 1 ? 1 : 1e-8));
    assert_near(logarithm(x), log(x), 4.5e-16 * fabs(log(x)));
  }
}

static void exponential_matches_the_library(void **state) {
  (void)state;
  for (int i = 0; i < 100000; i++) {
    double x = random_number() * (i % 2 ? 700 : 1);
    assert_near(exponential(x) / exp(x), 1, 7e-16);
  }
  assert_near(power(0, 0.1), 0, 0);
  assert_near(power(0, 0), 1, 0);
}

// The definition, through F and without the metric.
static double textbook_energy(Elastic m, Mat3 rest, Mat3 now) {
  Mat3 f = mat_mul(now, mat_scale(1 / determinant(rest), transpose(cofactor(rest))));
  double log_j = log(determinant(f));
  return determinant(rest) / 6 *
         (m.mu / 2 * (mat_dot(f, f) - 3) - m.mu * log_j + m.lambda / 2 * log_j * log_j);
}

static void forces_are_the_energy_gradient(void **state) {
  (void)state;
  for (int trial = 0; trial < 1000; trial++) {
    Elastic m = random_material();
    Mat3 rest = near_identity(0.3), now = mat_mul(near_identity(0.3), rest);
    Response r = respond(m, rest_shape(rest), now);
    assert_near(tet_volume(rest) * neo_hookean_energy(m.lambda,
                                                      finger_strain(now, rest_shape(rest).metric),
                                                      log(tet_volume(now) / tet_volume(rest))),
                textbook_energy(m, rest, now), 1e-11);
    Mat3 nudge = mat_scale(1e-6, random_matrix());
    double change = textbook_energy(m, rest, mat_add(now, nudge)) -
                    textbook_energy(m, rest, mat_sub(now, nudge));
    assert_near(-2 * mat_dot(r.force, nudge), change, 1e-11);
  }
}

// With a pressure of the logarithmic law on top, as a stabilizer gives one.
static Mat3 pressed_forces(Elastic m, RestShape rest, Mat3 edges, Pressure *p) {
  const Geometry g = tet_geometry(edges);
  *p = add_logarithmic((Pressure){0}, 3, density_ratio(rest.volume, g),
                       log_volume_ratio(rest.volume, g));
  return add_pressure(respond(m, rest, edges), rest.volume, g, *p).force;
}

static void the_tangent_is_the_forces_derivative(void **state) {
  (void)state;
  for (int trial = 0; trial < 300; trial++) {
    const Elastic m = random_material();
    const Mat3 edges = near_identity(0.2), now = mat_mul(near_identity(0.2), edges),
               motion = random_matrix();
    const RestShape rest = rest_shape(edges);
    const Geometry g = tet_geometry(now);
    Pressure p;
    const Mat3 change = mat_sub(pressed_forces(m, rest, mat_sub(now, mat_scale(1e-6, motion)), &p),
                                pressed_forces(m, rest, mat_add(now, mat_scale(1e-6, motion)), &p));
    pressed_forces(m, rest, now, &p);
    const Mat3 tangent = tangent_forces(
        neo_hookean_moduli(m.lambda, log_volume_ratio(rest.volume, g)), rest, g, p, motion);
    const Mat3 error = mat_sub(tangent, mat_scale(0.5e6, change));
    assert_near(sqrt(mat_dot(error, error) / mat_dot(tangent, tangent)), 0, 1e-7);
  }
}

static void simple_shear_gives_the_closed_form_stress(void **state) {
  (void)state;
  Elastic m = elastic_material(1, 2.6, 0.3); // μ = 1
  Mat3 rest = near_identity(0.3), shear = mat3(vec3(1, 0, 0), vec3(0.7, 1, 0), vec3(0, 0, 1));
  Mat3 now = mat_mul(shear, rest);
  Sym3 s = cauchy_stress(now, respond(m, rest_shape(rest), now).force);
  assert_near3(vec3(s.xx, s.yy, s.zz), vec3(0.49, 0, 0), 1e-13);
  assert_near3(vec3(s.xy, s.yz, s.xz), vec3(0.7, 0, 0), 1e-13);
  assert_near(von_mises(s), sqrt(0.49 * 0.49 + 3 * 0.49), 1e-13);
}

// Of the corners' motion about their mean, given that of the edges.
static double mode_size(Mat3 mode) {
  return sqrt(mat_dot(mode, mode) - norm2(column_sum(mode)) / 4);
}

// Power iteration on the stiffness, by differences of the forces. Corner 0 moves against the sum
// of the others, and each corner has a quarter of the mass.
static double highest_frequency2(Elastic m, RestShape rest, Mat3 now) {
  Mat3 mode = random_matrix();
  double stiffness = 0; // negative for a mode that buckles and does not ring
  for (int i = 0; i < 200; i++) {
    Mat3 nudge = mat_scale(1e-6 / mode_size(mode), mode);
    Mat3 f = mat_sub(respond(m, rest, mat_sub(now, nudge)).force,
                     respond(m, rest, mat_add(now, nudge)).force);
    stiffness = mat_dot(f, nudge);
    Vec3 sum = column_sum(f);
    mode = mat_scale(4 / (2e-6 * m.density * rest.volume), mat_add(f, mat3(sum, sum, sum)));
  }
  return copysign(mode_size(mode), stiffness);
}

static void frequency_bound_holds_and_is_close(void **state) {
  (void)state;
  for (int trial = 0; trial < 300; trial++) {
    Elastic m = random_material();
    Mat3 rest = near_identity(0.3);
    Mat3 now = mat_mul(mat_scale(1 + 0.4 * random_number(), near_identity(0.3)), rest);
    double exact = highest_frequency2(m, rest_shape(rest), now);
    double bound = respond(m, rest_shape(rest), now).frequency2;
    assert_true(exact <= bound * (1 + 1e-6));
    if (m.lambda > 0 && determinant(now) < determinant(rest)) assert_true(bound < 3 * exact);
  }
}

static void inverted_and_nan_elements_have_no_step(void **state) {
  (void)state;
  RestShape rest = rest_shape(mat_diagonal(1));
  const double stretches[] = {-1, 0, NAN, INFINITY};
  for (int i = 0; i < 4; i++)
    assert_true(respond(random_material(), rest, mat_diagonal(stretches[i])).frequency2 ==
                INFINITY);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(logarithm_matches_the_library),
      cmocka_unit_test(exponential_matches_the_library),
      cmocka_unit_test(the_tangent_is_the_forces_derivative),
      cmocka_unit_test(forces_are_the_energy_gradient),
      cmocka_unit_test(simple_shear_gives_the_closed_form_stress),
      cmocka_unit_test(frequency_bound_holds_and_is_close),
      cmocka_unit_test(inverted_and_nan_elements_have_no_step),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}

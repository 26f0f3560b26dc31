// One stateful element, led along paths whose stress is known.
#include "check.h"
#include "element/forces.h"

static const Knot TABLE[] = {{0, 200}, {0.1, 300}, {0.4, 330}};
enum { RUBBER, LINEAR, TABULATED, HEATED, MATERIALS };

static Material material(int which) {
  Material m = {.kind = MATERIAL_j2, .elastic = elastic_material(1, 2e5, 0.3)};
  if (which == RUBBER) m.kind = MATERIAL_neo_hookean;
  if (which == LINEAR) m.metal.j2 = (J2){.yield = 200, .hardening = 500};
  if (which == TABULATED) m.kind = MATERIAL_tabulated, m.metal.tabulated.table = (Curve){0, 3};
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

typedef struct {
  Sym3 stress;
  double strain;
} Outcome;

// Both paths reach an equivalent strain of 0.3 at time 1, and keep the volume. The element is the
// first of its pack.
static Outcome follow(int which, Mat3 (*path)(double), double turning) {
  enum { STEPS = 2000 };
  const Material m = material(which);
  const double mu = m.elastic.mu;
  const Units units = {.stress = mu, .energy = mu, .per_stress = 1 / mu, .per_density = 1};
  const Mat3 start = mat3(vec3(1, 0.1, 0.2), vec3(0.3, 0.9, 0), vec3(-0.1, 0.2, 1.3));
  double shape[SHAPE_ROWS * PACK] = {[METRIC_ROWS * PACK] = tet_volume(start)};
  double yield[PACK] = {yield_stress(&m, TABLE, 0, 0)}, history[5][PACK] = {{0}};
  bool failed[PACK] = {0};
  const Elements e = {
      &m,
      &units,
      TABLE,
      shape,
      {yield, history[0], history[1], history[2], history[3], history[4], .failed = failed},
      ~1U,
      1. / STEPS};
  Stages stages = {0};
  PackedMat3 edges = {0};
  PackedResponse response;
  PackedReal energy;
  store_metric(shape, 0, rest_shape(start).metric);
  for (int i = 1; i <= STEPS; i++) {
    double t = (double)i / STEPS;
    set_Mat3(&edges, 0, mat_mul(spin(turning * t), mat_mul(path(t), start)));
    respond(&e, &edges, &stages, &response, &energy, false);
  }
  return (Outcome){
      cauchy_stress(get_Mat3(&edges, 0), mat_scale(mu, get_Response(&response, 0).force)),
      e.state.strain[0]};
}

// Over the range of rates and excesses, and at first yield too.
static void newtons_steps_find_the_flow_stress(void **state) {
  (void)state;
  const JohnsonCook m = material(HEATED).metal.johnson_cook;
  for (int i = 0; i < 10000; i++) {
    const double strain = i % 4 ? exp(5 * random_number() - 4) : 0,
                 step = exp(8 * random_number() - 6);
    const double yield = 200 + 150 * pow(strain, 0.3),
                 excess = yield * exp(6 * random_number() - 3);
    Flow f = johnson_cook_begin_flow(
        &m, NULL, (Flow){yield + excess, 2e5, strain, 0, excess / 2e5, INFINITY}, step);
    for (int n = 0; n < 12 && unsettled_part(f) > 0; n++)
      f = after_step(f, johnson_cook_newton_step(
                            &m, f, johnson_cook_hardening(&m, log(strain + f.increment))));
    const double flow = (200 + 150 * pow(strain + f.increment, 0.3)) *
                        (1 + 0.02 * log(rmax(f.increment / step / 0.01, 1)));
    assert_near(returned_stress(f), flow, 5e-4 * f.trial);
  }
}

static void metals_flow_at_the_closed_form_stress(void **state) {
  (void)state;
  for (int which = LINEAR; which < MATERIALS; which++) {
    double stress = closed_form(which, 0.3, 0.3), strain = 0.3 - stress / (3 * 2e5 / 2.6);
    stress = closed_form(which, strain, 0.3);
    Outcome pulled = follow(which, tension, 0), sheared = follow(which, shear, 0);
    assert_near(pulled.strain, strain, 5e-4);
    assert_near(pulled.stress.xx - pulled.stress.yy, stress, 1e-3 * stress);
    assert_near(trace(pulled.stress), 0, 1e-6);
    assert_near(sheared.strain, strain, 5e-4);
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
    Outcome still = follow(which / 2, path, 0), spun = follow(which / 2, path, 100);
    Mat3 turned = mat_mul(spin(100), mat_mul(full(still.stress), transpose(spin(100))));
    Mat3 error = mat_sub(full(spun.stress), turned);
    assert_near(sqrt(mat_dot(error, error)), 0, 1e-6);
    assert_near(spun.strain, still.strain, 1e-10);
  }
}

static void damage_follows_the_fracture_strain(void **state) {
  (void)state;
  JohnsonCook m = {
      .reference_rate = 1, .melt_temperature = 1000, .d = {0.05, 3.44, -2.12, 0.002, 0.61}};
  const Flow f = {.trial = 300, .temperature = 500, .increment = 0.01, .log_rate = log(100)};
  double fracture = (0.05 + 3.44 * 0.493286) * (1 + 0.002 * 4.60517) * (1 + 0.61 * 0.5);
  assert_near(johnson_cook_damage(&m, f, -100), 0.01 / fracture, 1e-8);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(newtons_steps_find_the_flow_stress),
      cmocka_unit_test(metals_flow_at_the_closed_form_stress),
      cmocka_unit_test(rubber_has_the_closed_form_stress),
      cmocka_unit_test(a_superposed_spin_only_turns_the_stress),
      cmocka_unit_test(damage_follows_the_fracture_strain),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}

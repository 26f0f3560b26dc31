// The cases that time a few steps, and the answers that cases must give.
#include "suite.h"

#include "contact/grid.h"
#include "output/ledger.h"

// With no Poisson effect, a face that is stopped sends a plane wave of speed √(E/ρ) into its cube,
// and the material behind the wave is at rest.
static const double DENSITY = 2700, YOUNG = 1e8, SIDE = 3, SPEED = 2;

static int cells_for(double tets) { return (int)rmax(round(cbrt(tets / 6)), 2); }

static void begin_rubber(FILE *yaml) {
  fprintf(
      yaml,
      "materials: {rubber: {model: neo-hookean, density: %g, young: %g, poisson: 0}}\nbodies:\n",
      DENSITY, YOUNG);
}

// `rest` continues its list of transforms.
static void write_cube(FILE *yaml, int cells, Vec3 velocity, Vec3 center, const char *rest) {
  fprintf(yaml,
          "- {box: {size: %g, cells: %d}, material: rubber, element: tet, "
          "velocity: [%.17g, %.17g, %.17g], ",
          SIDE, cells, velocity.x, velocity.y, velocity.z);
  fprintf(yaml, "transform: [translate: [%.17g, %.17g, %.17g]%s}\n", center.x, center.y, center.z,
          rest);
}

static Expectation stopped_cube(Vec3 direction, int cells) {
  double crossing = SIDE / sqrt(YOUNG / DENSITY), rate = SPEED / crossing;
  return (Expectation){direction, 0.9 * rate, 1.1 * rate, 2 * SPEED / cells, 0.8 * crossing};
}

static Expectation elements(FILE *yaml, double tets) {
  begin_rubber(yaml);
  write_cube(yaml, cells_for(tets), vec3(0, -SPEED, 0), zero3(),
             "], constraints: [{group: ymin, fix: y}]");
  fputs("contact: {method: none}\n", yaml);
  return stopped_cube(unit_axis(1), cells_for(tets));
}

static Expectation blocks_patch(FILE *yaml, double tets) {
  int cells = cells_for(tets / 2);
  begin_rubber(yaml);
  write_cube(yaml, cells, vec3(0, -SPEED, 0), vec3(0.01, SIDE / 2, 0.02), "]");
  write_cube(yaml, cells, vec3(0, SPEED, 0), vec3(0, -SIDE / 2, 0), "]");
  return stopped_cube(unit_axis(1), cells);
}

static Expectation blocks_mixed(FILE *yaml, double tets) {
  Expectation expected = blocks_patch(yaml, tets);
  fputs("precision: mixed\n", yaml);
  return expected;
}

static Expectation blocks_apic(FILE *yaml, double tets) {
  Expectation expected = blocks_patch(yaml, tets);
  fputs("contact: {method: apic}\n", yaml);
  return expected;
}

// From 8 to 216 cubes, off the grid's axes, which close on each other in all three directions.
static Expectation pile(FILE *yaml, double tets) {
  const Mat3 turn = rotation(unit(vec3(1, 2, 3)), PI / 9);
  int side = (int)rmax(round(2 * pow(tets / 1e4, 0.159)), 2), count = side * side * side;
  int cells = cells_for(tets / count);
  begin_rubber(yaml);
  for (int i = 0; i < count; i++) {
    Int3 at = unflatten(i, side);
    Vec3 place = add_scaled(vec3(at.x, at.y, at.z), -0.5 * (side - 1), vec3(1, 1, 1));
    write_cube(yaml, cells, mat_apply(turn, scale(-2 * SPEED, place)), scale(SIDE, place),
               ", rotate: {axis: [1, 2, 3], degrees: 20}]");
  }
  return stopped_cube(scale(-1, turn.y), cells);
}

Int3 bar_cells(double tets) {
  const int across = 2 * (int)rmax(round(cbrt(tets / 30) / 2), 1);
  return int3_of(across, across, (int)rmax(round(tets / (6. * across * across)), 4));
}

// The wall's stress is above the yield stress, and below that of an elastic impact.
static Expectation taylor(FILE *yaml, double tets) {
  const double length = 32.4e-3, speed = 227, yield = 400e6;
  const Elastic copper = elastic_material(8930, 117e9, 0.35);
  const Int3 cells = bar_cells(tets);
  fprintf(yaml,
          "materials: {copper: {model: j2, density: 8930, young: 117e9, poisson: 0.35, yield: %g, "
          "hardening: 100e6}}\n",
          yield);
  fprintf(yaml,
          "bodies: [{cylinder: {radius: 3.2e-3, length: %g, cells: [%d, %d]}, material: copper, "
          "element: tet, velocity: [0, 0, %g]}]\n",
          length, cells.x, cells.z, -speed);
  fprintf(yaml, "walls: [{point: [0, 0, %g], normal: [0, 0, 1]}]\ncontact: {method: none}\n",
          -length / 2);
  double crossing = length / sqrt((copper.lambda + 2 * copper.mu) / copper.density);
  return (Expectation){unit_axis(2), yield / (copper.density * length), speed / crossing,
                       2 * speed / cells.z, 2 * crossing};
}

const Case SHORT_RUNS[SHORT_RUN_COUNT] = {{"elements", elements},
                                          {"blocks_apic", blocks_apic},
                                          {"blocks_patch", blocks_patch},
                                          {"blocks_mixed", blocks_mixed},
                                          {"pile", pile},
                                          {"taylor", taylor}};

aug_status check_answer(Expectation expected, const Scene *scene, const Sums *first,
                        const Sums *last, double time, aug_error *error) {
  double change = dot(sub(mean_velocity(last), mean_velocity(first)), expected.direction);
  double low = rmax(expected.least_rate * time - expected.slack, 0),
         high = expected.most_rate * time + expected.slack;
  if (!(change > low && change < high))
    return FAILURE(NOWHERE, "wrong answer: the velocity changed by %g, not by %g to %g", change,
                   low, high);
  Ledger ledger = {0};
  enter_row(&ledger, scene, 0, first);
  enter_row(&ledger, scene, 0, last);
  if (!(fabs(ledger.balance) < 0.03))
    return FAILURE(NOWHERE, "wrong answer: the energy balance is off by %.1f%%",
                   100 * ledger.balance);
  return AUG_OK;
}

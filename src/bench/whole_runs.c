// The cases that run to their end: metals, at the step that they choose for themselves.
#include "meshes.h"
#include "suite.h"

#define STEEL                                                                                      \
  "model: johnson-cook, density: 7830, young: 206.9e9, poisson: 0.3, A: 806e6, B: 614e6, "         \
  "n: 0.168, C: 0.0089, m: 1.1, room_temperature: 20, melt_temperature: 1540, specific_heat: 460"
#define FLOOR "walls: [{point: [0, 0, 0], normal: [0, 0, 1], friction: %g}]\n"

static Expectation change_of_speed(double least, double most, double end) {
  return (Expectation){unit_axis(2), least / end, most / end, 0, end};
}

// The ball takes a plug along, which costs it a tenth of its speed or more, and goes through.
static Expectation write_perforation(FILE *yaml, double tets, const char *element) {
  const int through = (int)rmax(round(cbrt(tets / 650)), 1);
  const int across = (int)rmax(round(sqrt(0.93 * tets / (6 * through))), 4);
  fputs("materials: {steel: {" STEEL ", failure_strain: 0.6},\n"
        "  hard: {model: neo-hookean, density: 14000, young: 600e9, poisson: 0.22}}\n",
        yaml);
  fprintf(
      yaml,
      "bodies:\n- {sphere: {radius: 5e-3, cells: %d}, material: hard, element: %s, velocity: [0, "
      "0, -900], "
      "transform: [translate: [0.3e-3, 0.2e-3, 6.6e-3]]}\n"
      "- {box: {size: [36e-3, 36e-3, 3e-3], cells: [%d, %d, %d]}, material: steel, element: %s}\n"
      "contact: {friction: 0.1}\n",
      2 * through, element, across, across, through, element);
  return change_of_speed(90, 700, 30e-6);
}

// It stops, and its elastic energy can throw it back with a tenth of its speed or so.
static Expectation write_taylor(FILE *yaml, double tets, const char *element) {
  const Int3 cells = bar_cells(tets);
  fprintf(yaml,
          "materials: {steel: {" STEEL
          "}}\nbodies: [{cylinder: {radius: 3.2e-3, length: 32.4e-3, cells: [%d, %d]}, "
          "material: steel, element: %s, velocity: [0, 0, -287], transform: [translate: [0, 0, "
          "16.2e-3]]}]\n" FLOOR "contact: {method: none}\n",
          cells.x, cells.z, element, 0.);
  return change_of_speed(287, 1.15 * 287, 60e-6);
}

// With hexes each has the same cells, and so a sixth of the elements that its size names.
static Expectation perforation(FILE *yaml, double tets) {
  return write_perforation(yaml, tets, "tet");
}
static Expectation perforation_hex(FILE *yaml, double tets) {
  return write_perforation(yaml, tets, "hex");
}
static Expectation taylor_jc(FILE *yaml, double tets) { return write_taylor(yaml, tets, "tet"); }
static Expectation taylor_hex(FILE *yaml, double tets) { return write_taylor(yaml, tets, "hex"); }

// Its force lies between Alexander's mean for folding, 6 σ t^1.5 D^0.5, and the load that squashes
// it.
static const double TUBE_DIAMETER = 50e-3, TUBE_WALL = 2e-3, TUBE_LENGTH = 50e-3;

static aug_status tube_mesh(double tets, Pool *pool, aug_mesh *mesh, aug_error *error) {
  return quarter_tube(TUBE_DIAMETER, TUBE_WALL, TUBE_LENGTH, tets, pool, mesh, error);
}

static Expectation tube(FILE *yaml, double tets) {
  (void)tets;
  const double area = PI * TUBE_DIAMETER * TUBE_WALL, mass = 2700 * area * TUBE_LENGTH;
  fprintf(yaml,
          "materials: {aluminium: {model: j2, density: 2700, young: 69e9, poisson: 0.33,\n"
          "  hardening: [[0, 170e6], [0.1, 230e6], [0.5, 290e6]]}}\n"
          "bodies: [{mesh: mesh, material: aluminium, velocity: [0, 0, -240], constraints: [\n"
          "  {inside: {min: [0, 0, 0], max: [0, 1, 1]}, fix: x}, {inside: {min: [0, 0, 0], max: "
          "[1, 0, 1]}, fix: y},\n"
          "  {inside: {min: [0, 0, 0], max: [1, 1, 0]}, fix: xy}]}]\n" FLOOR
          "contact: {friction: 0.2}\n",
          0.2);
  return (Expectation){unit_axis(2), 6 * 170e6 * TUBE_WALL * sqrt(TUBE_WALL * TUBE_DIAMETER) / mass,
                       290e6 * area / mass, 0, 120e-6};
}

static aug_status poor_tets_mesh(double tets, Pool *pool, aug_mesh *mesh, aug_error *error) {
  return poor_cube(10e-3, tets, pool, mesh, error);
}

static Expectation poor_tets(FILE *yaml, double tets) {
  (void)tets;
  fprintf(yaml,
          "materials: {copper: {model: j2, density: 8930, young: 117e9, poisson: 0.35, yield: "
          "400e6, hardening: 100e6}}\n"
          "bodies: [{mesh: mesh, material: copper, velocity: [0, 0, -100]}]\n" FLOOR,
          0.);
  return change_of_speed(100, 120, 30e-6);
}

const Case WHOLE_RUNS[WHOLE_RUN_COUNT] = {{"perforation", perforation, true},
                                          {"taylor_jc", taylor_jc, true},
                                          {"tube", tube, true, tube_mesh},
                                          {"poor_tets", poor_tets, true, poor_tets_mesh},
                                          {"perforation_hex", perforation_hex, true},
                                          {"taylor_hex", taylor_hex, true}};

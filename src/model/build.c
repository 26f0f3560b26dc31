// Runs the stages that build the model, in their order.
#include "build.h"

#include "contact/gauges.h"
#include "step/time_step.h"

// Unless the scene says otherwise, a step that has shrunk this far has collapsed.
static const double COLLAPSE = 1e-4;

// So has one that leaves so many times the steps that were planned, unless those are few.
static const double CRAWL = 100, FEW_STEPS = 1e5;

static const double RIGID_STEPS = 1000; // the fewest that a run takes if no element sets its step

static aug_status build_surface(const Scene *scene, const Assembly *a, const Ordering *ordering,
                                Backend *sorter, HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Model *m = &host->model;
  Surface surface = {0}, hidden = {0};
  bool *inner = NULL, contact = m->contact.method != CONTACT_NONE;
  if (contact && m->has_erosion) NEW(&scratch, inner, m->element_count);
  for (int32_t e = 0; inner && e < m->element_count; e++)
    inner[e] = m->material[part_of_element(a, e)].erodes;
  const SideSearch search = {ordering->elements, m->element_count, inner, m->lists_inner_faces};
  FaceChooser chooser = {0};
  const bool selects_faces = a->pressed.count || scene->ties.count;
  if (contact || selects_faces)
    TRY(find_surface(&search, m->node_count, sorter, &scratch, &surface, &hidden, error));
  if (selects_faces) TRY(open_chooser(&chooser, a, ordering, &surface, &scratch, error));
  TRY(build_loads(a, ordering, &chooser, host, error));
  TRY(build_probes(scene, a, ordering, host, error));
  TRY(build_supports(scene, a, host, error));
  TRY(build_ties(scene, &chooser, host, error));
  TRY(bundle_rigids(ordering, a, host, error));
  return build_particles(scene, a, ordering, surface, &hidden, host, error);
}

// A hex does not lock, and so needs no nodal pressure.
static Material material_of(const Scene *scene, Part part) {
  Material m = scene->body[part.body].material;
  m.hex = part.hex;
  if (part.hex) m.nodal_pressure = false, m.stabilizer = 0;
  return m;
}

// A plane wave that changes a metal's speed by this much makes it yield.
static double yield_speed(const Material *m, const Knot *knots) {
  const Elastic *e = &m->elastic;
  return yield_stress(m, knots, 0, m->temperature) / (2 * e->mu) *
         sqrt((e->lambda + 2 * e->mu) / e->density);
}

static aug_status build_yield_speeds(const Assembly *a, const Ordering *ordering, HostModel *host,
                                     aug_error *error) {
  Model *m = &host->model;
  if (!m->has_plasticity) return AUG_OK;
  NEW(&host->pool, m->yield_speed, m->node_count);
  for (int32_t node = 0; node < m->node_count; node++) m->yield_speed[node] = INFINITY;
  for (int32_t part = 0; part < m->part_count; part++) {
    if (!is_metal(&m->material[part])) continue;
    const float speed = (float)yield_speed(&m->material[part], m->knot);
    for (int32_t i = a->first_of_part[part]; i < a->first_of_part[part + 1]; i++) {
      const Element e = element_at(ordering->elements, i);
      for (int c = 0; c < e.corners; c++)
        m->yield_speed[e.node[c]] = fminf(m->yield_speed[e.node[c]], speed);
    }
  }
  return AUG_OK;
}

static void limit_steps(double stable, Model *m) {
  TimeSettings *time = &m->time;
  time->most_steps = INFINITY;
  if (time->min_step > 0) return;
  stable = rmax(stable, time->scaled_step / time->safety);
  time->min_step = COLLAPSE * stable;
  if (!m->only_rigid)
    time->most_steps = rmax(CRAWL * time->end / usual_step(time, stable), FEW_STEPS);
}

static double inverse_power_of_two(double x) { return isnormal(x) ? ldexp(1, -ilogb(x)) : 1; }

// No impulse comes near that which would move all of the model across itself in one step.
static void prepare_sums(const Assembly *a, double step, Model *m) {
  enum { MOST_STRIPES = 32, ALL_STRIPES = 2048 };
  const Box box = box_of_points(a->position, a->node_count);
  const double size = norm(sub(box.max, box.min));
  double mass = 0;
  for (int32_t node = 0; node < m->node_count; node++)
    mass += rigid_of(m, node) < 0 ? m->mass[node] : 0;
  for (int32_t i = 0; i < m->rigid_count; i++)
    mass += m->rigid[i].weight == 1 ? m->rigid[i].mass : 0;
  if (mass == 0) mass = 1;
  if (m->contact.method != CONTACT_NONE || m->wall_count || m->support_count || m->tie_count)
    m->gauge_count = plane_gauge(m, m->plane_count);
  m->scales = (SumScales){inverse_power_of_two(mass), inverse_power_of_two(mass * size / step),
                          inverse_power_of_two(mass * square(size) / step), MOST_STRIPES};
  while (m->scales.stripes > 1 && (int64_t)m->scales.stripes * m->gauge_count > ALL_STRIPES)
    m->scales.stripes /= 2;
}

aug_status build_model(const Scene *scene, const Assembly *a, Backend *sorter, int32_t cluster_size,
                       bool on_ranks, HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  *m = (Model){.body_count = a->body_count,
               .part_count = a->part_count,
               .node_count = a->node_count,
               .element_count = a->element_count,
               // A rank must know the faces that another may expose, and has none of its elements.
               .lists_inner_faces = on_ranks || scene->contact.method != CONTACT_PATCH,
               .mixed = scene->mixed_precision,
               .time = scene->time,
               .contact = scene->contact,
               .gravity = scene->gravity,
               .has_gravity =
                   norm2(scene->gravity.acceleration) > 0 || length(scene->gravity.curves),
               .only_rigid = a->rigid_body_count == a->body_count,
               .knot = scene->knots.at,
               .knot_count = (int32_t)scene->knots.count};
  NEW(&host->pool, m->material, m->part_count);
  for (int32_t part = 0; part < m->part_count; part++) {
    m->material[part] = material_of(scene, a->part[part]);
    *(a->part[part].hex ? &m->has_hexes : &m->has_tets) = true;
    m->has_sheets |= a->part[part].sheet;
  }
  TRY(build_units(a, host, error));
  if (m->only_rigid)
    host->stable_step =
        (m->time.fixed_step > 0 ? m->time.fixed_step : m->time.end / RIGID_STEPS) / m->time.safety;
  const Body *fastest = &scene->body[body_of_element(a, host->fastest_element)];
  REQUIRE(isnormal(host->stable_step), fastest->place,
          "body '%s' has no usable time step: its stiffness, density and size are out of range",
          fastest->name);
  limit_steps(host->stable_step, m);

  Ordering ordering;
  TRY(order_assembly(a, sorter, &host->maps, &scratch, &ordering, error));
  m->element_origin = ordering.element_origin;
  m->node_origin = m->node_seed = ordering.node_origin;
  NEW(&host->pool, m->mass, m->node_count);
  NEW(&host->pool, m->fixed, m->node_count);
  for (int32_t node = 0; node < m->node_count; node++) {
    const int32_t origin = m->node_origin[node];
    m->mass[node] = a->mass[origin] - (a->added_mass ? a->added_mass[origin] : 0);
    m->fixed[node] = a->fixed[origin];
  }
  TRY(build_rigids(a, &ordering, host, error));
  TRY(build_obstacles(scene, a, &ordering, host, error));
  TRY(build_stateful(a, &ordering, sorter, host, error));
  TRY(build_yield_speeds(a, &ordering, host, error));
  TRY(build_surface(scene, a, &ordering, sorter, host, error));
  prepare_sums(a, host->stable_step, m);
  TRY(build_clusters(a, &ordering, cluster_size, host, error));
  pool_free(&scratch);
  TRY(build_volumes(host, error));
  return find_user_order(m, &host->maps, &host->user_order, error);
}

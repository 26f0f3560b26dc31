// Each body's units, and what the search for the stable step starts from.
#include "model.h"

#include "element/scalar.h"
#include "step/lanczos.h"

static Units units_for(const Material *m, double mean_volume, const TimeSettings *time) {
  const Elastic *e = &m->elastic;
  const double length = ldexp(1, ilogb(mean_volume) / 3), area = square(length);
  const double frequency2 = e->mu / (e->density * area), eroding = square(2 / m->eroding_step);
  return (Units){.length = length,
                 .per_length = 1 / length,
                 .stress = e->mu,
                 .force = e->mu * area,
                 .energy = e->mu * area * length,
                 .frequency2 = frequency2,
                 .per_stress = 1 / e->mu,
                 .per_viscosity = sqrt(frequency2) / e->mu,
                 .per_density = 1 / e->density,
                 .lambda = has_pressure(m) ? 0 : e->lambda / e->mu,
                 .stabilizer = m->stabilizer / e->mu,
                 // Mass scaling keeps every element's step above its own limit.
                 .eroding_frequency2 =
                     eroding < max_frequency2(time) ? eroding / frequency2 : INFINITY};
}

// At rest, where nodal pressure makes no difference.
static double rest_frequency2(const Material *m, const Units *units, Mat3 edges) {
  const double volume = tet_volume(edges),
               length = element_length(gradient_norm2(tet_geometry(edges)));
  VolumeState rest = {volume, volume};
  double energy;
  const Vec4 p =
      has_pressure(m)
          ? pressure_in(units, 1, update_pressure(m, volume, length, 0, 0, &rest, &energy))
          : zero4();
  edges = mat_scale(units->per_length, edges);
  const double frequency2 =
      units->frequency2 *
      elastic_response(m, units, rest_shape(edges), edges, (Pressure){p[0], p[1], p[2]}).frequency2;
  return frequency2 < INFINITY ? frequency2 : INFINITY;
}

static Mat3 axes_of(Mat3 edges) {
  const Vec3 x = unit(edges.x), y = unit(tangential(edges.y, x));
  return mat3(x, y, cross(x, y));
}

aug_status build_units(const Assembly *a, HostModel *host, aug_error *error) {
  Model *m = &host->model;
  double highest = 0;
  NEW(&host->maps, m->units, m->body_count);
  for (int32_t body = 0; body < a->body_count; body++) {
    const Range elements = {a->first_element[body], a->first_element[body + 1]};
    const Material *material = &m->material[body];
    double volume = 0;
    FOR_EACH (e, elements)
      volume += tet_volume(edges_of(a->position, a->tet[e])) / length(elements);
    m->units[body] = units_for(material, volume, &m->time);
    FOR_EACH (e, elements) {
      const double frequency2 =
          rest_frequency2(material, &m->units[body], edges_of(a->position, a->tet[e]));
      if (frequency2 <= highest) continue;
      highest = frequency2;
      host->fastest_element = e;
      m->lanczos_weight = 1 / (material->elastic.density * volume * square(m->units[body].length));
    }
  }
  host->stable_step = stable_step(highest);
  m->axes = axes_of(edges_of(a->position, a->tet[0]));
  m->whole_node_count = m->node_count;
  m->lanczos_rounds = lanczos_rounds_for(m->node_count);
  return AUG_OK;
}

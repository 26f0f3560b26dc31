// Why a run has stopped for good, and where.
#include "failure.h"

#include <inttypes.h>

int32_t limiting_element(const Solver *s) {
  return s->host->model.element_origin[fastest_element(&s->clock)];
}

// The rank that has the element tells the others.
static double limiting_volume(const Solver *s) {
  const Model *m = s->own;
  int32_t element = fastest_element(&s->clock) - m->copies.first_element;
  double volume = 0;
  if (element >= 0 && element < m->element_count) {
    const Cluster *cluster = m->cluster;
    while (element >= cluster->first_element + cluster->element_count) cluster++;
    Vec3 x[HEX_CORNERS] = {0};
    const Element e = {(int32_t[]){0, 1, 2, 3, 4, 5, 6, 7}, corners_each(cluster)};
    for (int a = 0; a < e.corners; a++)
      DOWNLOAD(
          s, &x[a],
          &s->world.state.position[corner_node(m, cluster, element - cluster->first_element, a)],
          1);
    volume = element_volume(x, e);
    // A hex whose mean deformation has inverted may still have a volume.
    if (is_hex(e) && isfinite(volume)) volume = 0;
  }
  comm_sum(&volume, 1);
  return volume;
}

#define REMEDIES                                                                                   \
  "Let crushed elements erode, with 'erosion: {min_step_fraction: 0.05}' on that body or a "       \
  "'failure_strain' in its material"

static aug_status describe_failure(const Solver *s, double volume, aug_error *error) {
  const Assembly *a = s->assembly;
  int32_t element = limiting_element(s);
  const char *body = s->scene->body[body_of_element(a, element)].name;
  if (s->clock.status == CLOCK_COLLAPSED && s->clock.stable_step >= s->world.model.time.min_step)
    return FAILURE(NOWHERE,
                   "the time step collapsed at time %g (step %" PRId64
                   "): surfaces move so fast that they "
                   "would cross half an element within time.min_step %g; element %" PRId64
                   " of body '%s' is the least stable",
                   s->clock.time, s->clock.step, s->world.model.time.min_step,
                   a->element_number[element], body);
  if (s->clock.status == CLOCK_CRAWLING)
    return FAILURE(NOWHERE,
                   "the time step collapsed to %g in element %" PRId64
                   " of body '%s' at time %g (step %" PRId64
                   "), and the end is %.2g such steps away. " REMEDIES
                   "; or set time.min_step to go on regardless",
                   s->clock.next_step, a->element_number[element], body, s->clock.time,
                   s->clock.step, (s->world.model.time.end - s->clock.time) / s->clock.next_step);
  if (s->clock.status == CLOCK_COLLAPSED)
    return FAILURE(NOWHERE,
                   "the time step collapsed to %g, below time.min_step %g, in element %" PRId64
                   " of body '%s' at time %g (step %" PRId64 "). " REMEDIES,
                   s->clock.stable_step, s->world.model.time.min_step, a->element_number[element],
                   body, s->clock.time, s->clock.step);
  return FAILURE(NOWHERE, "element %" PRId64 " of body '%s' %s at time %g (step %" PRId64 ")",
                 a->element_number[element], body,
                 isfinite(volume) && volume <= 0 ? "inverted" : "is not finite (NaN or overflow)",
                 s->clock.time, s->clock.step);
}

aug_status explain_failure(Solver *s, aug_error *error) {
  double volume = limiting_volume(s);
  return AT_ROOT(describe_failure(s, volume, error));
}

typedef struct {
  double shaking; // m |Δv|²
  int32_t node;   // in the whole model
  Vec3 position;
} Shaken;

// Energy that comes from nowhere goes into the fastest modes.
static aug_status find_shaken(Solver *s, Shaken *most, aug_error *error) {
  SCOPED Pool scratch = {0};
  const int32_t count = s->own->node_count;
  Vec3 *velocity, *last;
  double *mass;
  int32_t chosen = 0;
  NEW(&scratch, velocity, count);
  NEW(&scratch, last, count);
  NEW(&scratch, mass, count);
  DOWNLOAD(s, velocity, s->world.state.velocity, count);
  DOWNLOAD(s, last, s->world.state.last_velocity, count);
  DOWNLOAD(s, mass, s->world.state.mass, count);
  for (int32_t node = 0; node < count; node++) {
    const double shaking = mass[node] * norm2(sub(velocity[node], last[node]));
    if (shaking > most->shaking) most->shaking = shaking, chosen = node;
  }
  most->node = owned(&s->partition, PER_NODE).first + chosen;
  DOWNLOAD(s, &most->position, &s->world.state.position[chosen], imin(count, 1));
  return backend_status(s, error);
}

static aug_status describe_gain(const Solver *s, double gain, Shaken at, aug_error *error) {
  const int32_t origin = s->host->model.node_origin[at.node];
  const TimeSettings *time = &s->world.model.time;
  return FAILURE(NOWHERE,
                 "the energy has grown by %.3g%% at time %g (step %" PRId64
                 "), most of all around node %" PRId64 " of body '%s', near [%g, %g, %g]. Try a %s",
                 100 * gain, s->clock.time, s->clock.step, s->assembly->node_number[origin],
                 s->scene->body[body_of_node(s->assembly, origin)].name, at.position.x,
                 at.position.y, at.position.z,
                 time->fixed_step > 0 ? "shorter time.step, or none"
                                      : "smaller time.safety, or a finer mesh there");
}

aug_status explain_gain(Solver *s, double gain, aug_error *error) {
  Shaken most = {0};
  TRY(ALL(find_shaken(s, &most, error)));
  comm_broadcast(&most, sizeof most, rank_with_most(most.shaking));
  return AT_ROOT(describe_gain(s, gain, most, error));
}

// Why a clock has stopped for good.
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
  if (s->clock.status == CLOCK_COLLAPSED)
    return FAILURE(NOWHERE,
                   "the time step collapsed to %g, below time.min_step %g, in element %" PRId64
                   " of body '%s' at time %g (step %" PRId64 ")",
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

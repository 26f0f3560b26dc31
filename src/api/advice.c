// Warnings about a scene that is valid, but probably not what its author meant.
#include "report/verdict.h"
#include "simulation.h"

#define UNITS "warning: the units look inconsistent: "

static void advise_on_material(const aug_simulation *s, const Body *body, double wave_speed) {
  const Material *m = &body->material;
  double yield_strain = yield_stress(m, s->scene.knots.at, 0, -INFINITY) / (3 * m->elastic.mu);
  if (is_metal(m) && (yield_strain > 0.2 || yield_strain < 1e-5))
    note(&s->options, UNITS "body '%s' yields at a strain of %.2g", body->name, yield_strain);
  if (wave_speed > 1e8) // a diamond's is 2e7 in mm/s
    note(&s->options, UNITS "body '%s' has a wave speed of %.3g", body->name, wave_speed);
  if (norm(body->velocity) > 3 * wave_speed)
    note(&s->options, UNITS "body '%s' moves at %.3g, and its wave speed is %.3g", body->name,
         norm(body->velocity), wave_speed);
}

static void advise_on_units(const aug_simulation *s, double stable) {
  double end = s->scene.time.end, smallest = INFINITY, largest = 0, crossed = 0;
  for (int32_t b = 0; b < s->scene.body_count; b++) {
    const Elastic *e = &s->scene.body[b].material.elastic;
    Box box = body_box(&s->assembly, b);
    double size = largest_magnitude(sub(box.max, box.min)),
           speed = sqrt((e->lambda + 2 * e->mu) / e->density);
    advise_on_material(s, &s->scene.body[b], speed);
    smallest = rmin(smallest, size), largest = rmax(largest, size);
    crossed = rmax(crossed, speed * end / size);
  }
  if (largest > 500 * smallest)
    note(&s->options, UNITS "one body is %.0f times the size of another", largest / smallest);
  if (crossed < 0.1)
    note(&s->options, UNITS "by the end time a wave crosses only %.2g%% of a body", 100 * crossed);
  if (end > 1e7 * stable) note(&s->options, UNITS "the run would take %.2g steps", end / stable);
}

void advise(const aug_simulation *s, double stable) {
  advise_on_units(s, stable);
  const Model *m = &s->host.model;
  if (m->time.fixed_step > stable)
    note(&s->options, "warning: time.step %g is above the stable step %g, so the run may blow up",
         m->time.fixed_step, stable);
  for (size_t i = 0; i < s->host.overlaps.count; i++) {
    const Overlap *overlap = &s->host.overlaps.at[i];
    note(&s->options,
         "warning: bodies '%s' and '%s' overlap at time 0 near [%g, %g, %g]; contact will not push "
         "them apart",
         s->scene.body[overlap->body[0]].name, s->scene.body[overlap->body[1]].name,
         overlap->where.x, overlap->where.y, overlap->where.z);
  }
  if (uses_transfers(m->contact.method))
    note(&s->options,
         "%s contact damps each body's own surface motion, even in free flight; the energy that "
         "it takes is in the history's contact work",
         CONTACT_METHOD_NAMES[m->contact.method]);
}

static void advise_on_overlap(const aug_simulation *s, const DeepestOverlap *d) {
  char where[1024] = "";
  if (d->depth <= WORRYING_OVERLAP) return;
  if (d->node[0])
    snprintf(where, sizeof where, ", between '%.300s' and '%.300s' near [%g, %g, %g] at time %g",
             s->scene.body[body_of_node(&s->assembly, d->node[0] - 1)].name,
             s->scene.body[body_of_node(&s->assembly, d->node[1] - 1)].name, d->position.x,
             d->position.y, d->position.z, d->time);
  note(&s->options,
       "warning: surfaces overlapped by about %.2f element edges%s; look at the contact there, and "
       "try a finer mesh or more contact.iterations",
       d->depth, where);
}

void advise_on_outcome(const aug_simulation *s) {
  const double *total = s->ledger.total.of;
  if (total[SUM_ADDED_MASS] > 0)
    note(&s->options, "mass scaling added %g, which is %.2f%% of the model's own mass",
         total[SUM_ADDED_MASS],
         100 * total[SUM_ADDED_MASS] / (total[SUM_MASS] - total[SUM_ADDED_MASS]));
  advise_on_overlap(s, &s->solver.clock.deepest);
}

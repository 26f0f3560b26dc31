// Warnings about a scene that is valid, but probably not what its author meant.
#include "report/verdict.h"
#include "simulation.h"

#include <inttypes.h>

// Abaqus writes exp(d3 p/q), with the pressure, where Johnson and Cook have the mean stress.
static void advise_on_damage(const aug_simulation *s, const Body *body) {
  const double *d = body->material.metal.johnson_cook.d;
  if (fractures(&body->material) && d[1] * d[2] > 0)
    warn(&s->notes,
         "material '%s' has D3 = %g, which makes it tougher in tension than in compression; "
         "Abaqus's d3 has the opposite sign, so you may mean %g, which is d3 = %g",
         body->material_name, d[2], -d[2], d[2]);
}

static void advise_on_pressures(const aug_simulation *s) {
  for (size_t i = 0; i < s->assembly.pressed.count; i++) {
    const char *group = s->assembly.pressed.at[i].load->nodes.group;
    if (s->host.inner_faces[i])
      warn(&s->notes, "%d faces of '%s' lie inside body '%s', and take no pressure",
           s->host.inner_faces[i], group ? group : "faces",
           s->scene.body[s->assembly.pressed.at[i].body].name);
  }
}

// The smaller of two chosen surfaces should be covered. Most of a whole body never is.
static void advise_on_ties(const aug_simulation *s) {
  FOR_ITEMS (tie, s->scene.ties) {
    const TieReport *r = &s->host.ties[tie - s->scene.ties.at];
    const bool whole[] = {s->scene.sides.at[tie->side[0]].nodes.whole,
                          s->scene.sides.at[tie->side[1]].nodes.whole};
    const int side =
        whole[0] != whole[1] ? whole[0] : r->selected_area[1] < (1 - 1e-9) * r->selected_area[0];
    note(&s->notes, "tie '%s' joins %d nodes to %d, over an area of %g; %d and %d found no partner",
         tie->name, r->nodes[0] - r->unmatched[0], r->nodes[1] - r->unmatched[1], r->area,
         r->unmatched[0], r->unmatched[1]);
    if (!whole[side] && r->unmatched[side])
      warn(&s->notes,
           "tie '%s': %d of the %d nodes of its %s side found no partner, such as node %" PRId64
           "; look at its 'gap'",
           tie->name, r->unmatched[side], r->nodes[side], side ? "second" : "first",
           r->example[side]);
  }
}

static void advise_on_steps(const aug_simulation *s, double stable) {
  const TimeSettings *time = &s->host.model.time;
  const double steps = time->end / usual_step(time, stable), too_many = 1e7;
  if (time->end > too_many * stable && steps > too_many)
    warn(&s->notes, "the units look inconsistent: the run would take %.2g steps", steps);
  else if (steps > too_many)
    warn(&s->notes, "the run would take %.2g steps of %g, though the stable step is %g", steps,
         usual_step(time, stable), stable);
  if (time->fixed_step > stable)
    warn(&s->notes, "time.step %g is above the stable step %g, so the run may blow up",
         time->fixed_step, stable);
}

// An overlap that the scene calls an interference is meant.
static void advise_on_start(const aug_simulation *s) {
  const bool meant = s->scene.contact.interference > 0;
  FOR_ITEMS (o, s->host.overlaps)
    (meant ? note : warn)(
        &s->notes,
        "bodies '%s' and '%s' overlap at time 0 near [%g, %g, %g], by a depth of %.3g; %s",
        s->scene.body[o->body[0]].name, s->scene.body[o->body[1]].name, o->where.x, o->where.y,
        o->where.z, o->depth,
        meant ? "contact will push them apart"
              : "contact will not push them apart, unless contact.interference gives it a time to");
}

void advise(const aug_simulation *s, double stable) {
  const Model *m = &s->host.model;
  advise_on_units(s);
  for (const Body *body = s->scene.body; body < s->scene.body + s->scene.body_count; body++)
    if (body->first_of_material) advise_on_damage(s, body);
  advise_on_pressures(s);
  advise_on_ties(s);
  advise_on_steps(s, stable);
  advise_on_start(s);
  if (uses_transfers(m->contact.method))
    note(&s->notes,
         "%s contact damps each body's own surface motion, even in free flight; the energy that "
         "it takes is in the history's contact work",
         CONTACT_METHOD_NAMES[m->contact.method]);
}

static void advise_on_overlap(const aug_simulation *s, const DeepestOverlap *d) {
  char where[1024] = "";
  if (d->depth <= WORRYING_OVERLAP || is_interference(s->scene.resolved, d->time)) return;
  if (d->node[0])
    snprintf(where, sizeof where, ", between '%.300s' and '%.300s' near [%g, %g, %g] at time %g",
             s->scene.body[body_of_node(&s->assembly, d->node[0] - 1)].name,
             s->scene.body[body_of_node(&s->assembly, d->node[1] - 1)].name, d->position.x,
             d->position.y, d->position.z, d->time);
  warn(&s->notes,
       "surfaces overlapped by about %.2f element edges%s; look at the contact there, and "
       "try a finer mesh or more contact.iterations",
       d->depth, where);
}

void advise_on_outcome(const aug_simulation *s) {
  const double *total = s->ledger.total.of;
  if (total[SUM_ADDED_MASS] > 0)
    note(&s->notes, "mass scaling added %g, which is %.2f%% of the model's own mass",
         total[SUM_ADDED_MASS],
         100 * total[SUM_ADDED_MASS] / (total[SUM_MASS] - total[SUM_ADDED_MASS]));
  advise_on_overlap(s, &s->solver.clock.deepest);
  if (100 * fabs(s->ledger.balance) > BAD_BALANCE)
    warn(&s->notes,
         "the energy balance ends at %+.0f%%, so the result cannot be trusted; try a smaller "
         "time.safety or a finer mesh",
         100 * s->ledger.balance);
}

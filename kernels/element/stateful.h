// The passes over stateful elements, and over their nodes.
#pragma once

#include "erosion.h"
#include "nodal_pressure.h"

DEVICE Mat3 stateful_edges(const World *w, const StatefulTet *place) {
  const Vec3 *x = w->state.position;
  return tet_edges(x[place->node[0]], x[place->node[1]], x[place->node[2]], x[place->node[3]]);
}

// Erosion is settled here, before contact looks at the surface. An eroded element's energy stays
// as it was, and is counted as eroded from then on.
DEVICE void measure_element(const World *w, int32_t index) {
  const Model *m = &w->model;
  const State *s = &w->state;
  if (s->eroded[index]) return;
  const StatefulTet *place = &m->stateful[index];
  const Material *material = &m->material[place->body];
  ElementState *state = &s->element[index];
  Mat3 edges = stateful_edges(w, place);
  double volume = tet_volume(edges);
  if (material->erodes && has_failed(material, state, volume)) {
    Sym3 none = ZERO;
    s->eroded[index] = true;
    s->clock->max.eroded = 1;
    state->stress = none;
    state->frequency2 = 0;
    expose_nodes(w, place);
    return;
  }
  if (!material->nodal_pressure) return;
  NodalShare *q = &s->share[index];
  NodalShare now = {volume / 4, w->state.clock->step ? q->volume : volume / 4,
                    (state->energy + state->dissipated) / 4,
                    element_length(gradient_norm2(tet_geometry(edges)))};
  *q = now;
}

// Updates an element, for its cluster's force kernel.
DEVICE Response stateful_response(const World *w, const Material *material, int32_t index,
                                  Mat3 edges) {
  ElementState *state = &w->state.element[index];
  Response none = ZERO;
  if (w->state.eroded[index]) return none;
  update_element(material, w->model.knot, edges, mean_nodal_pressure(w, material, index),
                 w->state.clock->last_step, state);
  scale_mass(max_frequency2(&w->model.time), state);
  Response r = {stress_forces(cofactor(edges), state->stress), state->frequency2};
  return r;
}

// Added mass moves with its node, and the energy that it brings counts as external work.
DEVICE void update_nodal_mass(const World *w, int32_t node) {
  const Model *m = &w->model;
  const State *s = &w->state;
  double mass = m->mass[node];
  for (int32_t i = m->first_adjacent[node]; i < m->first_adjacent[node + 1]; i++) {
    const StatefulTet *place = &m->stateful[m->adjacent[i]];
    mass += (s->element[m->adjacent[i]].mass_factor - 1) *
            m->material[place->body].elastic.density * place->volume / 4;
  }
  if (s->clock->step > 0)
    s->external_work[node] += 0.5 * (mass - s->mass[node]) * norm2(s->velocity[node]);
  s->mass[node] = mass;
}

// The passes over elements with memory, and over their nodes.
#pragma once

#include "world.h"

DEVICE Mat3 stateful_edges(const World *w, const StatefulTet *place) {
  const Vec3 *x = w->state.position;
  return tet_edges(x[place->node[0]], x[place->node[1]], x[place->node[2]], x[place->node[3]]);
}

INLINE bool has_failed(const Material *m, const ElementState *s, double volume) {
  return s->plastic.damage >= 1 ||
         (m->failure_strain > 0 && s->plastic.strain >= m->failure_strain) ||
         (m->erodes_inverted && volume <= 0) || stable_step(s->frequency2) < m->eroding_step;
}

DEVICE void expose_nodes(const World *w, const StatefulTet *place) {
  for (int c = 0; c < 4; c++)
    if (w->model.node_particle[place->node[c]] >= 0)
      w->state.interior[w->model.node_particle[place->node[c]]] = false;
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

// When one of its tets erodes, a node gives up the same part of its rest volume as of its volume,
// so that its pressure does not jump. A single tet's own volume ratio is too noisy for that.
DEVICE void update_nodal_volume(const World *w, int32_t first, int32_t end, NodalVolume *n) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const Material *material = &m->material[m->stateful[m->adjacent[first]].body];
  if (!material->nodal_pressure) return;
  NodalShare sum = {0, 0, 0, INFINITY};
  for (int32_t i = first; i < end; i++) {
    if (s->eroded[m->adjacent[i]]) continue;
    NodalShare q = s->share[m->adjacent[i]];
    sum.volume += q.volume;
    sum.last_volume += q.last_volume;
    sum.energy += q.energy;
    sum.length = rmin(q.length, sum.length);
  }
  VolumeState *b = &n->volumetric;
  if (s->clock->step == 0) b->rest_volume = b->volume = sum.volume;
  if (sum.last_volume != b->volume) {
    double kept = sum.last_volume / b->volume;
    n->eroded_energy += (1 - kept) * n->energy;
    n->eroded_viscous += (1 - kept) * b->rest_volume * b->viscous;
    n->energy *= kept;
    b->rest_volume *= kept;
    b->volume = sum.last_volume;
  }
  if (!(sum.volume > 0 && b->rest_volume > 0)) return; // it is free, or a tet is about to fail
  n->pressure = update_pressure(material, sum.volume, sum.length, sum.energy / b->rest_volume,
                                s->clock->last_step, b);
  double j = sum.volume / b->rest_volume, energy = b->energy;
  add_logarithmic(-material->stabilizer, j, logarithm(j), &n->pressure, &energy);
  n->energy = b->rest_volume * energy;
}

// Bonded bodies share a node but not its pressure.
DEVICE void find_nodal_pressure(const World *w, int32_t node) {
  const Model *m = &w->model;
  int32_t first = m->first_adjacent[node], end = m->first_adjacent[node + 1];
  for (int32_t volume = m->first_volume[node]; volume < m->first_volume[node + 1]; volume++) {
    int32_t next = volume + 1 == m->first_volume[node + 1] ? end : first;
    while (next < end &&
           m->stateful[m->adjacent[next]].body == m->stateful[m->adjacent[first]].body)
      next++;
    update_nodal_volume(w, first, next, &w->state.nodal[volume]);
    first = next;
  }
}

DEVICE Pressure mean_nodal_pressure(const World *w, const Material *material, int32_t index) {
  Pressure mean = ZERO;
  for (int c = 0; c < 4 && material->nodal_pressure; c++) {
    const Pressure *nodal = &w->state.nodal[w->model.stateful[index].nodal[c]].pressure;
    mean.value += nodal->value / 4;
    mean.stiffness += nodal->stiffness / 4;
    mean.viscosity += nodal->viscosity / 4;
  }
  return mean;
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

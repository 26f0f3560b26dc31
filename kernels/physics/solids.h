// The passes over elements with memory, and over their nodes.
#pragma once

#include "world.h"

DEVICE Mat3 solid_edges(const World *w, const SolidPlace *place) {
  const Vec3 *x = w->state.position;
  return tet_edges(x[place->node[0]], x[place->node[1]], x[place->node[2]], x[place->node[3]]);
}

INLINE bool has_failed(const Material *m, const Solid *s, double volume) {
  return s->wear.damage >= 1 || (m->failure_strain > 0 && s->wear.strain >= m->failure_strain) ||
         (m->erodes_inverted && volume <= 0) || stable_step(s->frequency2) < m->eroding_step;
}

DEVICE void unbury_nodes(const World *w, const SolidPlace *place) {
  for (int c = 0; c < 4; c++)
    if (w->model.node_particle[place->node[c]] >= 0)
      w->state.buried[w->model.node_particle[place->node[c]]] = false;
}

// Erosion is settled here, before contact looks at the surface. An eroded element's energy stays
// as it was, and is counted as eroded from then on.
DEVICE void measure_solid(const World *w, int32_t index) {
  const Model *m = &w->model;
  const State *s = &w->state;
  if (s->eroded[index]) return;
  const SolidPlace *place = &m->solid[index];
  const Material *material = &m->material[place->body];
  Solid *solid = &s->solid[index];
  Mat3 edges = solid_edges(w, place);
  double volume = tet_volume(edges);
  if (material->erodes && has_failed(material, solid, volume)) {
    Sym3 none = ZERO;
    s->eroded[index] = true;
    solid->stress = none;
    solid->frequency2 = 0;
    unbury_nodes(w, place);
    return;
  }
  if (!material->nodal_pressure) return;
  Quarter *q = &s->quarter[index];
  Quarter now = {volume / 4, w->state.clock->step ? q->volume : volume / 4,
                 (solid->energy + solid->dissipated) / 4,
                 element_length(gradient_norm2(tet_geometry(edges)))};
  *q = now;
}

// When one of its tets erodes, a node gives up the same part of its rest volume as of its volume,
// so that its pressure does not jump. A single tet's own volume ratio is too noisy for that.
DEVICE void squeeze_bulk(const World *w, int32_t first, int32_t end, NodalBulk *n) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const Material *material = &m->material[m->solid[m->node_solid[first]].body];
  if (!material->nodal_pressure) return;
  Quarter sum = {0, 0, 0, INFINITY};
  for (int32_t i = first; i < end; i++) {
    if (s->eroded[m->node_solid[i]]) continue;
    Quarter q = s->quarter[m->node_solid[i]];
    sum.volume += q.volume;
    sum.last_volume += q.last_volume;
    sum.energy += q.energy;
    sum.length = lesser(q.length, sum.length);
  }
  Bulk *b = &n->bulk;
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
  n->squeeze = squeeze(material, sum.volume, sum.length, sum.energy / b->rest_volume,
                       s->clock->last_step, b);
  double j = sum.volume / b->rest_volume, energy = b->energy;
  add_logarithmic(-material->stabilizer, j, logarithm(j), &n->squeeze, &energy);
  n->energy = b->rest_volume * energy;
}

// Bonded bodies share a node but not its pressure.
DEVICE void squeeze_node(const World *w, int32_t node) {
  const Model *m = &w->model;
  int32_t first = m->first_solid[node], end = m->first_solid[node + 1];
  for (int32_t bulk = m->first_bulk[node]; bulk < m->first_bulk[node + 1]; bulk++) {
    int32_t next = bulk + 1 == m->first_bulk[node + 1] ? end : first;
    while (next < end && m->solid[m->node_solid[next]].body == m->solid[m->node_solid[first]].body)
      next++;
    squeeze_bulk(w, first, next, &w->state.nodal[bulk]);
    first = next;
  }
}

DEVICE Squeeze nodal_squeeze(const World *w, const Material *material, int32_t index) {
  Squeeze mean = ZERO;
  for (int c = 0; c < 4 && material->nodal_pressure; c++) {
    const Squeeze *nodal = &w->state.nodal[w->model.solid[index].bulk[c]].squeeze;
    mean.pressure += nodal->pressure / 4;
    mean.stiffness += nodal->stiffness / 4;
    mean.viscosity += nodal->viscosity / 4;
  }
  return mean;
}

// Updates an element, for its cluster's force kernel.
DEVICE Response solid_response(const World *w, const Material *material, int32_t index,
                               Mat3 edges) {
  Solid *solid = &w->state.solid[index];
  Response none = ZERO;
  if (w->state.eroded[index]) return none;
  update_solid(material, w->model.knot, edges, nodal_squeeze(w, material, index),
               w->state.clock->last_step, solid);
  scale_mass(most_frequency2(&w->model.time), solid);
  Response r = {stress_forces(cofactor(edges), solid->stress), solid->frequency2};
  return r;
}

// Added mass moves with its node, and the energy that it brings counts as external work.
DEVICE void weigh_node(const World *w, int32_t node) {
  const Model *m = &w->model;
  const State *s = &w->state;
  double mass = m->mass[node];
  for (int32_t i = m->first_solid[node]; i < m->first_solid[node + 1]; i++) {
    const SolidPlace *place = &m->solid[m->node_solid[i]];
    mass += (s->solid[m->node_solid[i]].mass_factor - 1) *
            m->material[place->body].elastic.density * place->volume / 4;
  }
  if (s->clock->step > 0)
    s->external_work[node] += 0.5 * (mass - s->mass[node]) * norm2(s->velocity[node]);
  s->mass[node] = mass;
}

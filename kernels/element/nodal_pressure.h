// Pressure that is averaged at the nodes, so that tets do not lock.
//
// A mesh has five or six tets to a node, so if each kept its own volume, a flow that keeps volume
// would lock. With nodal pressure (Bonet and Burton, 1998) the energy of compression is instead
// Σ V U(v/V) over the nodes, each of which has a quarter of its tets' volumes. Its gradient gives
// a tet the mean of its nodes' pressures, as a stress, so momentum stays exact.
//
// Single tets of a metal could then lose their volume to their neighbours for nothing. A small
// modulus, the stabilizer, is therefore taken from the nodes and given back to the tets.
#pragma once

#include "state.h"
#include "world/world.h"

// What a tet gives each of its nodes. The energy is that of shear.
typedef struct NodalShare {
  double volume, last_volume, energy, length;
} NodalShare;

typedef struct NodalVolume {
  VolumeState volumetric;
  Pressure pressure;
  double energy, eroded_energy, eroded_viscous; // whole amounts, and not per volume
} NodalVolume;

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

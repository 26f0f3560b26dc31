// Tets' volumes and their pressures, which a step finds ahead of the forces, and always in double.
//
// A mesh has five or six tets to a node, so if each kept its own volume, a flow that keeps volume
// would lock. With nodal pressure (Bonet and Burton, 1998) the energy of compression is instead
// Σ V U(v/V) over the nodes, each of which has a quarter of its tets' volumes. Its gradient gives
// a tet the mean of its nodes' pressures, as a stress, so momentum stays exact. Bonded bodies share
// a node but not its pressure.
//
// Single tets of a metal could then lose their volume to their neighbours for nothing. A small
// modulus, the stabilizer, is therefore taken from the nodes and given back to the tets.
#pragma once

#include "cluster.h"
#include "material/pressure.h"

// A node's, or that of an element without nodal pressure.
typedef struct Volume {
  Pressure pressure;
  VolumeState volumetric;
  double energy, eroded_energy, eroded_viscous; // whole amounts, and not per volume
} Volume;

// What tets give a volume, as the lanes of a Vec4: their volume, the last volume of those that have
// just eroded, their energy of shear, and the greatest of their squared gradients.
enum { SHARE_VOLUME, SHARE_LOST, SHARE_ENERGY, SHARE_GRADIENT };

// When one of its tets erodes, a node gives up the same part of its rest volume as of its volume,
// so that its pressure does not jump. A single tet's own volume ratio is too noisy for that.
DEVICE void lose_volume(Volume *v, double kept) {
  VolumeState *b = &v->volumetric;
  v->eroded_energy += (1 - kept) * v->energy;
  v->eroded_viscous += (1 - kept) * b->rest_volume * b->viscous;
  v->energy *= kept;
  b->rest_volume *= kept;
  b->volume *= kept;
}

// `part` is how much of each tet is this volume's.
DEVICE void update_volume(const World *w, const Material *material, Vec4 shares, double part,
                          Volume *v) {
  const Clock *clock = w->state.clock;
  const double volume = part * shares[SHARE_VOLUME];
  VolumeState *b = &v->volumetric;
  if (clock->step <= 0) {
    b->rest_volume = b->volume = volume;
    b->energy = initial_energy(&material->eos);
  }
  if (shares[SHARE_LOST] > 0)
    lose_volume(v, volume == 0 ? 0 : 1 - part * shares[SHARE_LOST] / b->volume);
  if (!(volume > 0 && b->rest_volume > 0)) return; // it is free, or a tet is about to fail
  const double per_rest = 1 / b->rest_volume;
  const Compression c =
      compress(pressure_law(material), material->eos.form, *b, (volume - b->rest_volume) * per_rest,
               (volume - b->volume) * per_rest, element_length(shares[SHARE_GRADIENT]),
               part * shares[SHARE_ENERGY] * per_rest, clock->last_step);
  *b = c.state;
  b->volume = volume;
  v->pressure = c.pressure;
  v->energy = b->rest_volume * c.energy;
}

DEVICE void probe_volume(const World *w, double change, Volume *v) {
  const VolumeState *b = &v->volumetric;
  v->pressure.change = 0;
  if (!(b->volume > 0)) return;
  v->pressure.change =
      pressure_change(v->pressure, b->rest_volume, b->volume, w->state.clock->stable_step, change);
}

DEVICE Vec4 nodal_shares(const World *w, int32_t index) {
  Vec4 shares = zero4();
  FOR_EACH (i, w->model.volume_source[index].partials)
    shares = add_keeping_max(shares, w->state.partial[i]);
  return shares;
}

DEVICE void find_nodal_pressure(const World *w, int32_t index) {
  const Material *material = &w->model.material[w->model.volume_source[index].part];
  if (material->nodal_pressure)
    update_volume(w, material, nodal_shares(w, index), 0.25, &w->state.nodal[index]);
}

DEVICE void probe_nodal_pressure(const World *w, int32_t index) {
  if (w->model.material[w->model.volume_source[index].part].nodal_pressure)
    probe_volume(w, 0.25 * nodal_shares(w, index)[SHARE_VOLUME], &w->state.nodal[index]);
}

DEVICE void expose_nodes(const World *w, int32_t state) {
  const Element e = element_at(stateful_elements(&w->model), state);
  for (int c = 0; c < e.corners; c++) {
    const int32_t node = e.node[c], particle = w->model.node_particle[node];
    if (particle >= 0) w->state.interior[particle] = false;
    if (node < w->model.node_count) w->state.standing[node] = 0;
  }
}

DEVICE void erode(const World *w, int32_t state) {
  w->state.eroded[state] = true;
  w->state.clock->max.eroded = 1;
  expose_nodes(w, state);
}

// A hex gives its nodes no volume, so it erodes by its flag alone.
DEVICE void erode_hex(const World *w, int32_t state) {
  const Model *m = &w->model;
  if (w->state.failed[state] && !w->state.eroded[state] && w->state.clock->step > 0 &&
      m->material[m->stateful[state].part].hex)
    erode(w, state);
}

DEVICE double last_volume(const World *w, const Cluster *cluster, int32_t element) {
  const Model *m = &w->model;
  const State *s = &w->state;
  return tet_volume(
      mat_sub(element_edges(m, cluster, element, s->position),
              mat_scale(s->clock->last_step, element_edges(m, cluster, element, s->velocity))));
}

INLINE bool has_own_pressure(const Material *m) {
  return has_pressure(m) && !m->nodal_pressure && !m->hex;
}

INLINE bool needs_volumes(const Material *m, bool probing) {
  return !m->hex && (has_pressure(m) || (m->erodes && !probing));
}

// Completes the share of an element that has this volume and these gradients. Erosion is settled
// here, before contact looks at the surface.
DEVICE Vec4 settle_share(const World *w, const Cluster *cluster, int32_t element, double volume,
                         double gradient2, bool own_pressure) {
  const State *s = &w->state;
  const Material *m = &w->model.material[cluster->part];
  const int32_t index = cluster->first_state + element;
  if (m->erodes && s->eroded[index]) return zero4();
  const bool fails = m->erodes && ((s->failed[index] && s->clock->step > 0) ||
                                   (m->erodes_inverted && volume <= 0));
  const double energy = has_eos(m) ? s->energy[index] + s->dissipated[index] : 0;
  const double voids = has_voids(m) ? s->voids[index] : 0;
  if (fails) erode(w, index);
  const Vec4 share = fails ? vec4(vec3(0, last_volume(w, cluster, element) - voids, 0), 0)
                           : vec4(vec3(volume - voids, 0, energy), gradient2);
  if (own_pressure) update_volume(w, m, share, 1, &s->own_volume[index]);
  return share;
}

// The same for the change of volume that the Lanczos vector makes.
DEVICE Vec4 settle_probed_share(const World *w, const Cluster *cluster, int32_t element,
                                double change) {
  const Material *m = &w->model.material[cluster->part];
  const int32_t index = cluster->first_state + element;
  if (m->erodes && w->state.eroded[index]) return zero4();
  if (has_own_pressure(m)) probe_volume(w, change, &w->state.own_volume[index]);
  return vec4(vec3(change, 0, 0), 0);
}

INLINE double volume_change(Mat3 edges, Mat3 motion) {
  return mat_dot(cofactor(edges), motion) * (1. / 6);
}

// A Pressure in a body's units. A node's is a quarter, so that an element has only to add them.
INLINE Vec4 pressure_in(const Units *units, double part, Pressure p) {
  const double stress = part * units->per_stress;
  return vec4(
      vec3(stress * p.value, stress * p.stiffness, part * units->per_viscosity * p.viscosity),
      stress * p.change);
}

DEVICE Vec4 slot_pressure(const World *w, const Units *units, int32_t slot) {
  return pressure_in(units, 0.25, w->state.nodal[w->model.slot_volume[slot]].pressure);
}

DEVICE Vec4 own_pressure(const World *w, const Cluster *cluster, int32_t element) {
  return pressure_in(&w->model.units[cluster->part], 1,
                     w->state.own_volume[cluster->first_state + element].pressure);
}

// History rows and frames: the state at a whole step, as the user sees it.
#pragma once

#include "apic.h"

INLINE void add_to_sum(Sums *sums, int first, Vec3 v) {
  sums->of[first] += v.x;
  sums->of[first + 1] += v.y;
  sums->of[first + 2] += v.z;
}

INLINE Vec3 vector_sum(const Sums *sums, int first) {
  return vec3(sums->of[first], sums->of[first + 1], sums->of[first + 2]);
}

DEVICE void tally_node(const World *w, int32_t node, Sums *sums) {
  double mass = w->model.mass[node];
  Vec3 position = w->state.position[node], velocity = whole_step_velocity(w, node);
  sums->of[SUM_MASS] += mass;
  sums->of[SUM_KINETIC] += 0.5 * mass * norm2(velocity);
  sums->of[SUM_EXTERNAL_WORK] += w->state.external_work[node];
  add_to_sum(sums, SUM_MOMENT, scale(mass, position));
  add_to_sum(sums, SUM_MOMENTUM, scale(mass, velocity));
  add_to_sum(sums, SUM_ANGULAR, scale(mass, cross(position, velocity)));

  int32_t particle = w->model.node_particle[node];
  if (particle < 0) return;
  const ContactLedger *book = &w->state.ledger[particle];
  sums->of[SUM_NORMAL_WORK] += book->all.whole - book->friction.whole;
  sums->of[SUM_FRICTION_WORK] += book->friction.whole;
  add_to_sum(sums, SUM_IMPULSE, book->impulse);
  if (w->model.contact.method == CONTACT_APIC)
    add_to_sum(sums, SUM_SPIN, scale(mass, affine_spin(w, particle)));
}

// Adds up the part of a chunk that falls to one of `lanes` threads.
DEVICE Sums tally_chunk(const World *w, int32_t index, int lane, int lanes) {
  const Chunk *chunk = &w->model.chunk[index];
  Sums sums = ZERO;
  for (int32_t node = chunk[0].first_node + lane; node < chunk[1].first_node; node += lanes)
    tally_node(w, node, &sums);
  for (int32_t c = chunk[0].first_cluster + lane; c < chunk[1].first_cluster; c += lanes)
    sums.of[SUM_STRAIN] += w->state.cluster_energy[c];
  return sums;
}

// One sum of one body.
DEVICE void record_row(const World *w, int32_t item) {
  const Model *m = &w->model;
  const Clock *clock = w->state.clock;
  int32_t body = item / SUM_COUNT, which = item % SUM_COUNT, row = clock->row_count - 1;
  double sum = 0;
  for (int32_t chunk = m->first_chunk[body]; chunk < m->first_chunk[body + 1]; chunk++)
    sum += w->output.chunk_sums[chunk].of[which];
  w->output.row[(int64_t)row * m->body_count + body].of[which] = sum;
  RowStamp stamp = {clock->step, clock->time, clock->next_step};
  if (item == 0) w->output.stamp[row] = stamp;
}

DEVICE void frame_node(const World *w, int32_t node) {
  int32_t origin = w->model.node_origin[node], particle = w->model.node_particle[node];
  w->output.position[origin] = w->state.position[node];
  w->output.velocity[origin] = whole_step_velocity(w, node);
  w->output.contact_force[origin] = particle < 0 ? zero3() : w->state.ledger[particle].force;
}

// One pack's worth of a cluster: the elements `lane`, `lane + PACK` and so on.
DEVICE void frame_elements(const World *w, int32_t item) {
  const Model *m = &w->model;
  const Cluster *cluster = &m->cluster[item / PACK];
  int lane = item % PACK;
  for (int32_t e = lane; e < cluster->element_count; e += PACK) {
    const ElementPack *pack = &m->pack[cluster->first_pack + e / PACK];
    Vec3 x[4];
    for (int a = 0; a < 4; a++)
      x[a] = w->state.position[m->slot[cluster->first_slot + pack->corner[a][lane]].node];
    Mat3 edges = tet_edges(x[0], x[1], x[2], x[3]);
    Response r = neo_hookean(m->material[cluster->body], packed_shape(pack, lane), edges);
    Sym3 none = ZERO; // an inverted element has no stress to show
    w->output.stress[m->element_origin[cluster->first_element + e]] =
        r.frequency2 < INFINITY ? cauchy_stress(edges, r.force) : none;
  }
}

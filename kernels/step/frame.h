// Frames: the state at a whole step, as the user sees it.
#pragma once

#include "element/cluster.h"
#include "element/state.h"
#include "loads.h"

// What a frame shows of a stateful element.
typedef struct StateFields {
  double plastic_strain, temperature;
  bool eroded;
} StateFields;

DEVICE void frame_node(const World *w, int32_t node) {
  int32_t origin = w->model.node_origin[node];
  w->frame.position[origin] = w->state.position[node];
  w->frame.velocity[origin] = whole_step_velocity(w, node);
  w->frame.contact_force[origin] = nodal_contact_force(w, node);
}

DEVICE void frame_stateful(const World *w, int32_t index, int32_t origin) {
  const ElementState *state = &w->state.element[index];
  StateFields fields = {state->plastic.strain, state->plastic.temperature, w->state.eroded[index]};
  w->frame.stress[origin] = state->stress;
  w->frame.state[origin] = fields;
}

// One pack's worth of a cluster: the elements `lane`, `lane + PACK` and so on.
DEVICE void frame_elements(const World *w, int32_t item) {
  const Model *m = &w->model;
  const Cluster *cluster = &m->cluster[item / PACK];
  int lane = item % PACK;
  for (int32_t e = lane; e < cluster->element_count; e += PACK) {
    int32_t origin = m->element_origin[cluster->first_element + e];
    if (cluster->first_state >= 0) {
      frame_stateful(w, cluster->first_state + e, origin);
      continue;
    }
    Vec3 x[4];
    UNROLL
    for (int a = 0; a < 4; a++) x[a] = w->state.position[corner_node(m, cluster, e, a)];
    Mat3 edges = tet_edges(x[0], x[1], x[2], x[3]);
    Response r =
        neo_hookean(m->material[cluster->body].elastic, rest_shape_in(m, cluster, e), edges);
    Sym3 none = ZERO; // an inverted element has no stress to show
    w->frame.stress[origin] = r.frequency2 < INFINITY ? cauchy_stress(edges, r.force) : none;
  }
}

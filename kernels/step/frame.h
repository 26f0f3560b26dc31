// Frames: the state at a whole step, as the user sees it.
#pragma once

#include "element/scalar.h"
#include "loads.h"

DEVICE void frame_node(const World *w, int32_t node) {
  int32_t origin = w->model.node_origin[node];
  w->frame.position[origin] = w->state.position[node];
  w->frame.velocity[origin] = whole_step_velocity(w, node);
  w->frame.contact_force[origin] = nodal_contact_force(w, node);
}

// One pack's worth of a cluster: the elements `lane`, `lane + PACK` and so on.
DEVICE void frame_elements(const World *w, int32_t item) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const Cluster *cluster = &m->cluster[item / PACK];
  const Material *material = &m->material[cluster->part];
  for (int32_t e = item % PACK; e < cluster->element_count; e += PACK) {
    const int32_t origin = m->element_origin[cluster->first_element + e],
                  index = cluster->first_state + e;
    if (is_rigid(material)) continue;
    w->frame.stress[origin] = element_stress(w, cluster, e);
    if (m->has_hexes)
      w->frame.von_mises_max[origin] = greatest_von_mises(w, cluster, e, w->frame.stress[origin]);
    if (is_metal(material)) w->frame.plastic_strain[origin] = s->plastic_strain[index];
    if (heats(material)) w->frame.temperature[origin] = s->temperature[index];
    if (has_damage(material)) w->frame.damage[origin] = element_wear(w, cluster, e);
    if (softens(material)) w->frame.softening[origin] = s->softening[index];
    if (material->erodes) w->frame.eroded[origin] = s->eroded[index];
  }
}

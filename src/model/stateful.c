// The stateful elements, and which of them each node has.
#include "model.h"

#include "support/sort.h"

static bool needs_state(const Material *material, const Model *m) {
  return is_metal(material) || material->nodal_pressure || material->erodes ||
         material->linear_viscosity > 0 || material->quadratic_viscosity > 0 ||
         m->time.scaled_step > 0;
}

static aug_status link_nodes(HostModel *host, aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, m->first_adjacent, m->node_count + 1);
  NEW(&host->pool, m->adjacent, 4 * m->state_count);
  for (int32_t c = 0; c < 4 * m->state_count; c++)
    m->first_adjacent[m->stateful[c / 4].node[c % 4] + 1]++;
  open_buckets(m->first_adjacent, m->node_count);
  for (int32_t c = 0; c < 4 * m->state_count; c++)
    m->adjacent[m->first_adjacent[m->stateful[c / 4].node[c % 4] + 1]++] = c / 4;

  // A node's elements are in order of body, and each body's run of them has a volume of its own.
  NEW(&host->pool, m->first_volume, m->node_count + 1);
  for (int32_t node = 0; node < m->node_count; node++) {
    for (int32_t i = m->first_adjacent[node], body = -1; i < m->first_adjacent[node + 1]; i++) {
      StatefulTet *place = &m->stateful[m->adjacent[i]];
      m->volume_count += place->body != body;
      body = place->body;
      for (int c = 0; c < 4; c++)
        if (place->node[c] == node) place->nodal[c] = m->volume_count - 1;
    }
    m->first_volume[node + 1] = m->volume_count;
  }
  return AUG_OK;
}

aug_status build_stateful(const Assembly *a, const Ordering *ordering, HostModel *host,
                          aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, host->body_state, m->body_count);
  for (int32_t body = 0; body < m->body_count; body++) {
    const Material *material = &m->material[body];
    host->body_state[body] = needs_state(material, m) ? m->state_count : -1;
    if (host->body_state[body] >= 0)
      m->state_count += a->first_element[body + 1] - a->first_element[body];
    m->has_nodal_pressure |= material->nodal_pressure;
    m->has_plasticity |= is_metal(material);
    m->has_heating |= material->kind == MATERIAL_johnson_cook;
    m->has_erosion |= material->erodes;
  }
  m->has_element_state = m->state_count > 0;
  m->adjacent_count = 4 * m->state_count;
  if (!m->has_element_state) return AUG_OK;
  NEW(&host->pool, m->stateful, m->state_count);
  for (int32_t e = 0; e < m->element_count; e++) {
    int32_t state = state_of_element(a, host, e);
    if (state < 0) continue;
    m->stateful[state] =
        (StatefulTet){.body = body_of_element(a, e),
                      .volume = tet_volume(edges_of(ordering->position, ordering->tet[e]))};
    memcpy(m->stateful[state].node, ordering->tet[e].node, sizeof ordering->tet[e].node);
  }
  return link_nodes(host, error);
}

int32_t state_of_element(const Assembly *a, const HostModel *host, int32_t element) {
  int32_t body = body_of_element(a, element), first = host->body_state[body];
  return first < 0 ? -1 : first + element - a->first_element[body];
}

Face erodible_face(const Assembly *a, const HostModel *host, const SurfaceFace *f) {
  Face face = f->face;
  bool erodes = host->model.material[body_of_element(a, f->tet)].erodes;
  face.behind = erodes ? state_of_element(a, host, f->tet) : -1;
  face.in_front = f->neighbor < 0 ? -1 : state_of_element(a, host, f->neighbor);
  return face;
}

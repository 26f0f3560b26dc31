// The elements with memory, and which of them each node has.
#include "model.h"

#include "support/sort.h"

static bool needs_memory(const Material *material, const Model *m) {
  return is_metal(material) || material->nodal_pressure || material->erodes ||
         material->linear_viscosity > 0 || material->quadratic_viscosity > 0 ||
         m->time.scaled_step > 0;
}

static aug_status link_nodes(HostModel *host, aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, m->first_solid, m->node_count + 1);
  NEW(&host->pool, m->node_solid, 4 * m->solid_count);
  for (int32_t c = 0; c < 4 * m->solid_count; c++)
    m->first_solid[m->solid[c / 4].node[c % 4] + 1]++;
  open_buckets(m->first_solid, m->node_count);
  for (int32_t c = 0; c < 4 * m->solid_count; c++)
    m->node_solid[m->first_solid[m->solid[c / 4].node[c % 4] + 1]++] = c / 4;

  // A node's solids are in order of body, and each body's run of them has a bulk of its own.
  NEW(&host->pool, m->first_bulk, m->node_count + 1);
  for (int32_t node = 0; node < m->node_count; node++) {
    for (int32_t i = m->first_solid[node], body = -1; i < m->first_solid[node + 1]; i++) {
      SolidPlace *place = &m->solid[m->node_solid[i]];
      m->bulk_count += place->body != body;
      body = place->body;
      for (int c = 0; c < 4; c++)
        if (place->node[c] == node) place->bulk[c] = m->bulk_count - 1;
    }
    m->first_bulk[node + 1] = m->bulk_count;
  }
  return AUG_OK;
}

aug_status build_solids(const Assembly *a, const Ordering *ordering, HostModel *host,
                        aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, host->body_solid, m->body_count);
  for (int32_t body = 0; body < m->body_count; body++) {
    const Material *material = &m->material[body];
    host->body_solid[body] = needs_memory(material, m) ? m->solid_count : -1;
    if (host->body_solid[body] >= 0)
      m->solid_count += a->first_element[body + 1] - a->first_element[body];
    m->has_nodal_pressure |= material->nodal_pressure;
    m->has_plasticity |= is_metal(material);
    m->has_heating |= material->kind == MATERIAL_johnson_cook;
    m->has_erosion |= material->erodes;
  }
  m->has_solids = m->solid_count > 0;
  m->node_solid_count = 4 * m->solid_count;
  if (!m->has_solids) return AUG_OK;
  NEW(&host->pool, m->solid, m->solid_count);
  for (int32_t e = 0; e < m->element_count; e++) {
    int32_t solid = solid_of_element(a, host, e);
    if (solid < 0) continue;
    m->solid[solid] =
        (SolidPlace){.body = body_of_element(a, e),
                     .volume = tet_volume(edges_of(ordering->position, ordering->tet[e]))};
    memcpy(m->solid[solid].node, ordering->tet[e].node, sizeof ordering->tet[e].node);
  }
  return link_nodes(host, error);
}

int32_t solid_of_element(const Assembly *a, const HostModel *host, int32_t element) {
  int32_t body = body_of_element(a, element), first = host->body_solid[body];
  return first < 0 ? -1 : first + element - a->first_element[body];
}

Face erodible_face(const Assembly *a, const HostModel *host, const SurfaceFace *f) {
  Face face = f->face;
  bool erodes = host->model.material[body_of_element(a, f->tet)].erodes;
  face.solid = erodes ? solid_of_element(a, host, f->tet) : -1;
  face.hidden = f->neighbor < 0 ? -1 : solid_of_element(a, host, f->neighbor);
  return face;
}

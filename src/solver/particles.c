// The surface nodes, which are contact's particles, and the faces around each.
#include "model.h"

#include "mesh/surface.h"
#include "support/sort.h"

static aug_status number_particles(const Surface *surface, HostModel *host, aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, m->node_particle, m->node_count);
  for (size_t f = 0; f < surface->count; f++)
    for (int c = 0; c < 3; c++) m->node_particle[surface->at[f].node[c]] = 1;
  for (int32_t node = 0; node < m->node_count; node++)
    m->node_particle[node] = m->node_particle[node] ? m->particle_count++ : -1;
  NEW(&host->pool, m->particle_node, m->particle_count);
  for (int32_t node = 0; node < m->node_count; node++)
    if (m->node_particle[node] >= 0) m->particle_node[m->node_particle[node]] = node;
  return AUG_OK;
}

static aug_status gather_wedges(const Surface *surface, HostModel *host, aug_error *error) {
  Model *m = &host->model;
  m->wedge_count = 3 * (int32_t)surface->count;
  NEW(&host->pool, m->first_wedge, m->particle_count + 1);
  NEW(&host->pool, m->wedge, m->wedge_count);
  for (size_t f = 0; f < surface->count; f++)
    for (int c = 0; c < 3; c++) m->first_wedge[m->node_particle[surface->at[f].node[c]] + 1]++;
  open_buckets(m->first_wedge, m->particle_count);
  for (size_t f = 0; f < surface->count; f++)
    for (int c = 0; c < 3; c++) {
      const int32_t *node = surface->at[f].node;
      m->wedge[m->first_wedge[m->node_particle[node[c]] + 1]++] =
          (Wedge){node[(c + 1) % 3], node[(c + 2) % 3]};
    }
  return AUG_OK;
}

static double mean_surface_edge(const Assembly *a, const Model *m) {
  double sum = 0;
  for (int32_t p = 0; p < m->particle_count; p++)
    for (int32_t i = m->first_wedge[p]; i < m->first_wedge[p + 1]; i++)
      sum += norm(sub(a->position[m->node_origin[m->wedge[i].next]],
                      a->position[m->node_origin[m->particle_node[p]]]));
  return sum / m->wedge_count;
}

aug_status build_particles(const Assembly *a, const Ordering *ordering, HostModel *host,
                           aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  Surface surface = {0};
  if (m->contact.method != CONTACT_NONE)
    TRY(find_surface(ordering->tet, m->element_count, m->node_count, &scratch, &surface, error));
  TRY(number_particles(&surface, host, error));
  TRY(gather_wedges(&surface, host, error));
  if (surface.count && m->contact.grid_size == 0)
    m->contact.grid_size = 2 * mean_surface_edge(a, m);
  return AUG_OK;
}

// The state at time 0, or from a checkpoint.
#include "solver.h"

static aug_status upload_solids(Solver *s, const Model *m, aug_error *error) {
  SCOPED Pool scratch = {0};
  Solid *solid;
  NEW(&scratch, solid, s->backend->table->cluster_size);
  for (const Cluster *c = m->cluster; c < m->cluster + m->cluster_count; c++) {
    if (c->first_solid < 0) continue;
    for (int32_t e = 0; e < c->element_count; e++)
      solid[e] = new_solid(&m->material[c->body], rest_shape_in(m, c, e));
    UPLOAD(s, &s->world.state.solid[c->first_solid], solid, c->element_count);
  }
  return AUG_OK;
}

static aug_status upload_buried(Solver *s, const Model *m, aug_error *error) {
  SCOPED Pool scratch = {0};
  bool *buried;
  NEW(&scratch, buried, m->particle_count);
  memset(buried, true, (size_t)m->particle_count);
  for (const Face *face = m->face; face < m->face + m->face_count; face++)
    for (int c = 0; c < 3 && face->hidden < 0; c++) buried[m->node_particle[face->node[c]]] = false;
  UPLOAD(s, s->world.state.buried, buried, m->particle_count);
  return AUG_OK;
}

aug_status upload_start(Solver *s, const Model *m, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Assembly *a = s->assembly;
  Vec3 *nodal;
  NEW(&scratch, nodal, m->node_count);
  for (int32_t n = 0; n < m->node_count; n++) nodal[n] = a->position[m->node_origin[n]];
  UPLOAD(s, s->world.state.position, nodal, m->node_count);
  for (int32_t n = 0; n < m->node_count; n++) nodal[n] = a->velocity[m->node_origin[n]];
  UPLOAD(s, s->world.state.velocity, nodal, m->node_count);
  UPLOAD(s, s->world.state.mass, m->mass, m->node_count);
  TRY(upload_solids(s, m, error));
  TRY(upload_buried(s, m, error));
  if (m->contact.method != CONTACT_APIC) return AUG_OK;

  Mat3 *slope;
  NEW(&scratch, slope, m->particle_count);
  for (int32_t p = 0, body = 0; p < m->particle_count; p++) {
    while (m->particle_node[p] >= a->first_node[body + 1]) body++;
    slope[p] = initial_slope(cross_matrix(s->scene->body[body].spin), m->contact.grid_size);
  }
  UPLOAD(s, s->world.transfer.slope, slope, m->particle_count);
  return AUG_OK;
}

static size_t lasting_bytes(const Solver *s, const Lasting *l) {
  return (size_t)s->host->layout.count[l->domain] * (size_t)l->columns * l->size;
}

void collect_lasting(Solver *s, const Lasting *l, void *whole) {
  s->backend->table->download(s->backend, whole, l->array, lasting_bytes(s, l));
}

void restore_lasting(Solver *s, const Lasting *l, const void *whole) {
  s->backend->table->upload(s->backend, l->array, whole, lasting_bytes(s, l));
}

aug_status restore_clock(Solver *s, Clock clock, int32_t limiting, aug_error *error) {
  const Model *m = &s->host->model;
  for (int32_t e = 0; e < m->element_count; e++)
    if (m->element_origin[e] == limiting) clock.fastest = (uint64_t)e;
  clock.next_row_time =
      lesser(clock.next_row_time, row_time_after(&clock, m->time.history_interval));
  s->clock = clock;
  UPLOAD(s, s->world.state.clock, &s->clock, 1);
  return backend_status(s, error);
}

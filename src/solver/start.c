// The state at time 0, or from a checkpoint. A rank takes its own part of it.
#include "solver.h"

static aug_status upload_element_states(Solver *s, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Model *m = s->own;
  ElementState *state;
  NEW(&scratch, state, s->backend->table->cluster_size);
  for (const Cluster *c = m->cluster; c < m->cluster + m->cluster_count; c++) {
    if (c->first_state < 0) continue;
    for (int32_t e = 0; e < c->element_count; e++)
      state[e] = initial_state(&m->material[c->body], rest_shape_in(m, c, e));
    UPLOAD(s, &s->world.state.element[c->first_state], state, c->element_count);
  }
  return AUG_OK;
}

static aug_status upload_particles(Solver *s, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Model *m = &s->host->model;
  const Range own = owned(&s->partition, PER_PARTICLE);
  bool *interior;
  NEW(&scratch, interior, m->particle_count);
  memset(interior, true, (size_t)m->particle_count);
  for (const Face *face = m->face; face < m->face + m->face_count; face++)
    for (int c = 0; c < 3 && face->in_front < 0; c++)
      interior[m->node_particle[face->node[c]]] = false;
  UPLOAD(s, s->world.state.interior, &interior[own.first], length(own));
  if (m->contact.method != CONTACT_APIC) return AUG_OK;

  Mat3 *affine;
  int32_t body = 0;
  NEW(&scratch, affine, length(own));
  FOR_EACH (p, own) {
    while (m->particle_node[p] >= s->assembly->first_node[body + 1]) body++;
    affine[p - own.first] =
        initial_affine(cross_matrix(s->scene->body[body].spin), m->contact.grid_size);
  }
  UPLOAD(s, s->world.transfer.affine, affine, length(own));
  return AUG_OK;
}

aug_status upload_start(Solver *s, aug_error *error) {
  SCOPED Pool scratch = {0};
  const int32_t *origin = &s->host->model.node_origin[owned(&s->partition, PER_NODE).first],
                count = s->own->node_count;
  Vec3 *nodal;
  NEW(&scratch, nodal, count);
  for (int32_t n = 0; n < count; n++) nodal[n] = s->assembly->position[origin[n]];
  UPLOAD(s, s->world.state.position, nodal, count);
  for (int32_t n = 0; n < count; n++) nodal[n] = s->assembly->velocity[origin[n]];
  UPLOAD(s, s->world.state.velocity, nodal, count);
  UPLOAD(s, s->world.state.mass, s->own->mass, count);
  TRY(upload_element_states(s, error));
  return upload_particles(s, error);
}

static size_t record_bytes(const Persistent *l) { return (size_t)l->columns * l->size; }

static size_t own_bytes(const Solver *s, const Persistent *l) {
  return (size_t)length(owned(&s->partition, (int)l->domain)) * record_bytes(l);
}

static char *own_records(const Solver *s, const Persistent *l) {
  return (char *)l->array + (l->domain == PER_PARTICLE
                                 ? (size_t)s->world.model.copies.first_own * record_bytes(l)
                                 : 0);
}

size_t persistent_bytes(const Solver *s, const Persistent *l) {
  return is_root() ? (size_t)s->host->user_order.count[l->domain] * record_bytes(l)
                   : own_bytes(s, l);
}

aug_status collect_persistent(Solver *s, const Persistent *l, void *whole, aug_error *error) {
  s->backend->table->download(s->backend, whole, own_records(s, l), own_bytes(s, l));
  comm_gather(s->partition.first[l->domain], record_bytes(l), whole, whole);
  return ALL(backend_status(s, error));
}

void restore_persistent(Solver *s, const Persistent *l, void *whole) {
  comm_scatter(s->partition.first[l->domain], record_bytes(l), whole, whole);
  s->backend->table->upload(s->backend, own_records(s, l), whole, own_bytes(s, l));
}

aug_status restore_clock(Solver *s, Clock clock, int32_t limiting, aug_error *error) {
  const Model *m = &s->host->model;
  for (int32_t e = 0; is_root() && e < m->element_count; e++)
    if (m->element_origin[e] == limiting) clock.max.fastest = (uint64_t)e;
  clock.next_row_time = rmin(clock.next_row_time, row_time_after(&clock, m->time.history_interval));
  clock.next_carries = MAX_PLANES;
  comm_broadcast(&clock, sizeof clock, 0);
  s->clock = clock;
  UPLOAD(s, s->world.state.clock, &s->clock, 1);
  TRY(ALL(backend_status(s, error)));
  return refresh_ranks(s, error);
}

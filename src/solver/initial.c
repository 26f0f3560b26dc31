// Fills the state at time 0. A rank takes its own part of it.
#include "initial.h"

static bool starts_overlapping(const Overlaps *overlaps, int32_t body) {
  for (const Overlap *o = overlaps->at; o < overlaps->at + overlaps->count; o++)
    if (o->deep && (o->body[0] == body || o->body[1] == body)) return true;
  return false;
}

// What `patch` would know from a step before the first: how fast the surface moves, and which of it
// may be deep in another.
static aug_status upload_patches(Solver *s, const bool *interior, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Model *m = &s->host->model;
  const Range own = owned(&s->partition, PER_PARTICLE);
  double *depth;
  bool *touched;
  NEW(&scratch, depth, m->particle_count);
  NEW(&scratch, touched, m->particle_count);
  for (int32_t p = 0; p < m->particle_count; p++) {
    if (interior[p]) continue;
    Vec3 velocity = s->assembly->velocity[m->particle_origin[p]];
    report_extent(&s->clock.next_velocity, velocity, velocity);
    touched[p] =
        starts_overlapping(&s->host->overlaps, body_of_node(s->assembly, m->particle_origin[p]));
    if (touched[p]) depth[p] = UNKNOWN_DEPTH * m->particle_size[p];
  }
  UPLOAD(s, s->world.patches.depth, &depth[own.first], length(own));
  UPLOAD(s, s->world.patches.touched, &touched[own.first], length(own));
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
    for (int c = 0; c < corners_of_face(*face) && face->in_front < 0; c++)
      interior[m->node_particle[face->node[c]]] = false;
  UPLOAD(s, s->world.state.interior, &interior[own.first], length(own));
  if (m->contact.method == CONTACT_PATCH) return upload_patches(s, interior, error);
  if (m->contact.method != CONTACT_APIC) return AUG_OK;

  Mat3 *affine;
  NEW(&scratch, affine, length(own));
  FOR_EACH (p, own) {
    int32_t body = body_of_node(s->assembly, m->particle_node[p]);
    affine[p - own.first] =
        initial_affine(cross_matrix(s->scene->body[body].spin), m->contact.grid_size);
  }
  UPLOAD(s, s->world.transfer.affine, affine, length(own));
  return AUG_OK;
}

static aug_status upload_rigids(Solver *s, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Assembly *a = s->assembly;
  RigidState *state;
  NEW(&scratch, state, a->rigid.count);
  for (size_t i = 0; i < a->rigid.count; i++)
    state[i] = (RigidState){a->rigid.at[i].centre, {1}, a->rigid_velocity[i], a->rigid_velocity[i]};
  if (a->rigid.count) UPLOAD(s, s->world.rigids.state, state, a->rigid.count);
  return AUG_OK;
}

aug_status upload_start(Solver *s, aug_error *error) {
  SCOPED Pool scratch = {0};
  const int32_t *origin = &s->host->model.node_origin[owned(&s->partition, PER_NODE).first],
                count = s->own->node_count;
  Vec3 *nodal;
  double *mass;
  NEW(&scratch, nodal, count);
  NEW(&scratch, mass, count);
  for (int32_t n = 0; n < count; n++) nodal[n] = s->assembly->position[origin[n]];
  UPLOAD(s, s->world.state.position, nodal, count);
  for (int32_t n = 0; n < count; n++) nodal[n] = s->assembly->velocity[origin[n]];
  UPLOAD(s, s->world.state.velocity, nodal, count);
  for (int32_t n = 0; n < count; n++) mass[n] = s->assembly->mass[origin[n]];
  UPLOAD(s, s->world.state.mass, mass, count);
  TRY(upload_rigids(s, error));
  return upload_particles(s, error);
}

// The nodes that are or may come to be on the surface, which are contact's particles, and the faces
// around each.
#include "model.h"

#include "support/sort.h"

static aug_status number_particles(HostModel *host, aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, m->node_particle, m->node_count);
  for (int32_t f = 0; f < m->face_count; f++)
    for (int c = 0; c < 3; c++) m->node_particle[m->face[f].node[c]] = 1;
  for (const StatefulTet *tet = m->stateful;
       tet && m->face_count && tet < m->stateful + m->state_count; tet++)
    for (int c = 0; c < 4 && m->material[tet->body].erodes; c++) m->node_particle[tet->node[c]] = 1;
  for (int32_t node = 0; node < m->node_count; node++)
    m->node_particle[node] = m->node_particle[node] ? m->particle_count++ : -1;
  NEW(&host->pool, m->particle_node, m->particle_count);
  for (int32_t node = 0; node < m->node_count; node++)
    if (m->node_particle[node] >= 0) m->particle_node[m->node_particle[node]] = node;
  return AUG_OK;
}

void index_faces(Model *m) {
  m->outer_face_count = 0;
  for (int32_t f = 0; f < m->face_count; f++) m->outer_face_count += m->face[f].in_front < 0;
  if (!uses_transfers(m->contact.method)) return;
  for (int32_t c = 0; c < 3 * m->face_count; c++)
    m->first_corner[m->node_particle[m->face[c / 3].node[c % 3]] + 1]++;
  open_buckets(m->first_corner, m->particle_count);
  for (int32_t c = 0; c < 3 * m->face_count; c++)
    m->corner[m->first_corner[m->node_particle[m->face[c / 3].node[c % 3]] + 1]++] = c;
}

static aug_status gather_faces(const Assembly *a, const Surface *surface, const Surface *hidden,
                               HostModel *host, aug_error *error) {
  Model *m = &host->model;
  size_t count = m->contact.method == CONTACT_NONE ? 0 : surface->count + hidden->count;
  REQUIRE(count <= INT32_MAX / 3, NOWHERE, "the model is too large: contact takes at most %d faces",
          INT32_MAX / 3);
  m->face_count = (int32_t)count;
  NEW(&host->pool, m->face, count);
  for (size_t f = 0; f < count; f++)
    m->face[f] = erodible_face(
        a, host, f < surface->count ? &surface->at[f] : &hidden->at[f - surface->count]);
  TRY(number_particles(host, error));
  if (uses_transfers(m->contact.method)) {
    NEW(&host->pool, m->first_corner, m->particle_count + 1);
    NEW(&host->pool, m->corner, 3 * m->face_count);
  }
  index_faces(m);
  return AUG_OK;
}

static double mean_surface_edge(const Vec3 *position, const Surface *surface) {
  double sum = 0;
  for (const SurfaceFace *f = surface->at; f < surface->at + surface->count; f++)
    for (int c = 0; c < 3; c++)
      sum += norm(sub(position[f->face.node[c]], position[f->face.node[(c + 1) % 3]]));
  return sum / (3. * (double)surface->count);
}

// The published method knows no geometry, so a clamped underside would drag on whatever slides over
// a thin body. Faces of tets that are held entirely stay: those are obstacles.
static void drop_supports(const Tet *tet, const uint8_t *fixed, Surface *surface) {
  size_t kept = 0;
  for (const SurfaceFace *f = surface->at; f < surface->at + surface->count; f++) {
    const int32_t *n = f->face.node, *t = tet[f->tet].node;
    bool held = (fixed[n[0]] & fixed[n[1]] & fixed[n[2]]) == FIXED_XYZ;
    if (!held || (fixed[t[0]] & fixed[t[1]] & fixed[t[2]] & fixed[t[3]]) == FIXED_XYZ)
      surface->at[kept++] = *f;
  }
  surface->count = kept;
}

aug_status build_particles(const Scene *scene, const Assembly *a, const Ordering *ordering,
                           Surface surface, const Surface *hidden, HostModel *host,
                           aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  if (uses_transfers(m->contact.method) && !m->has_erosion)
    drop_supports(ordering->tet, m->fixed, &surface);
  TRY(gather_faces(a, &surface, hidden, host, error));
  if (surface.count == 0) m->contact.method = CONTACT_NONE;
  if (m->contact.method == CONTACT_NONE) return AUG_OK;

  int32_t *piece;
  TRY(find_pieces(ordering->tet, m->element_count, m->node_count, &scratch, &piece, &m->piece_count,
                  error));
  TRY(find_overlaps(a, ordering, &surface, piece, &host->pool, &host->overlaps, error));
  if (m->contact.method == CONTACT_PATCH)
    return build_pieces(scene, a, ordering, &surface, piece, host, error);
  if (m->contact.grid_size == 0)
    m->contact.grid_size = 2 * mean_surface_edge(ordering->position, &surface);
  return AUG_OK;
}

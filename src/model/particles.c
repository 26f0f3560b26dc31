// The nodes that are or may come to be on the surface, which are contact's particles, and the faces
// around each.
#include "model.h"

#include "support/sort.h"

static aug_status number_particles(HostModel *host, aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, m->node_particle, m->node_count);
  for (int32_t f = 0; f < m->face_count; f++)
    for (int c = 0; c < corners_of_face(m->face[f]); c++) m->node_particle[m->face[f].node[c]] = 1;
  for (int32_t i = 0; m->stateful && m->face_count && i < m->state_count; i++) {
    const Element e = element_at(stateful_elements(m), i);
    for (int c = 0; c < e.corners && m->material[m->stateful[i].part].erodes; c++)
      m->node_particle[e.node[c]] = 1;
  }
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
  for (int32_t c = 0; c < 4 * m->face_count; c++)
    if (m->face[c / 4].node[c % 4] >= 0)
      m->first_corner[m->node_particle[m->face[c / 4].node[c % 4]] + 1]++;
  open_buckets(m->first_corner, m->particle_count);
  for (int32_t c = 0; c < 4 * m->face_count; c++)
    if (m->face[c / 4].node[c % 4] >= 0)
      m->corner[m->first_corner[m->node_particle[m->face[c / 4].node[c % 4]] + 1]++] = c;
}

static aug_status gather_faces(const Assembly *a, const Surface *surface, const Surface *hidden,
                               HostModel *host, aug_error *error) {
  Model *m = &host->model;
  size_t count = m->contact.method == CONTACT_NONE ? 0 : surface->count + hidden->count;
  REQUIRE(count <= INT32_MAX / 4, NOWHERE, "the model is too large: contact takes at most %d faces",
          INT32_MAX / 4);
  m->face_count = (int32_t)count;
  NEW(&host->pool, m->face, count);
  for (size_t f = 0; f < count; f++)
    m->face[f] = erodible_face(
        a, host, f < surface->count ? &surface->at[f] : &hidden->at[f - surface->count]);
  TRY(number_particles(host, error));
  if (uses_transfers(m->contact.method)) {
    NEW(&host->pool, m->first_corner, m->particle_count + 1);
    NEW(&host->pool, m->corner, 4 * m->face_count);
  }
  index_faces(m);
  return AUG_OK;
}

static double mean_surface_edge(const Vec3 *position, const Surface *surface) {
  double sum = 0, edges = 0;
  FOR_ITEMS (f, *surface)
    for (int c = 0, count = corners_of_face(f->face); c < count; c++, edges++)
      sum += norm(sub(position[f->face.node[c]], position[f->face.node[(c + 1) % count]]));
  return sum / edges;
}

static bool are_held(const uint8_t *fixed, const int32_t *node, int count) {
  unsigned axes = FIXED_XYZ;
  for (int c = 0; c < count; c++) axes &= fixed[node[c]];
  return axes == FIXED_XYZ;
}

// The published method knows no geometry, so a clamped underside would drag on whatever slides over
// a thin body. Faces of elements that are held entirely stay: those are obstacles.
static void drop_supports(Connectivity elements, const uint8_t *fixed, Surface *surface) {
  size_t kept = 0;
  FOR_ITEMS (f, *surface) {
    const Element e = element_at(elements, f->element);
    if (!are_held(fixed, f->face.node, corners_of_face(f->face)) ||
        are_held(fixed, e.node, e.corners))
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
    drop_supports(ordering->elements, m->fixed, &surface);
  TRY(gather_faces(a, &surface, hidden, host, error));
  if (surface.count == 0) m->contact.method = CONTACT_NONE;
  if (m->contact.method == CONTACT_NONE) return AUG_OK;

  int32_t *piece;
  TRY(find_pieces(ordering->elements, m->element_count, m->node_count, &scratch, &piece,
                  &m->piece_count, error));
  TRY(build_scope(scene, a, ordering, host, error));
  TRY(find_overlaps(scene, a, ordering, &surface, piece, m, &host->pool, &host->overlaps, error));
  if (m->contact.method == CONTACT_PATCH)
    return build_pieces(scene, a, ordering, &surface, piece, host, error);
  if (m->contact.grid_size == 0)
    m->contact.grid_size = 2 * mean_surface_edge(ordering->position, &surface);
  return AUG_OK;
}

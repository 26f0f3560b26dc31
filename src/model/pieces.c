// What the patch method knows of the surface in advance: sizes, thicknesses and friction.
#include "model.h"

#include "contact/surface.h"

// One grid serves all bodies, and covers coarse faces with points. This many are always allowed.
enum { SPARE_POINTS = 1 << 21 };

// Bodies that no pair names share class 0, so that the table stays small.
static aug_status build_friction(const Scene *scene, int32_t *body_class, HostModel *host,
                                 aug_error *error) {
  Model *m = &host->model;
  int32_t classes = 1;
  for (size_t i = 0; i < 2 * scene->pairs.count; i++) {
    int32_t *class = &body_class[scene->pairs.at[i / 2].body[i % 2]];
    if (!*class) *class = classes++;
  }
  m->friction_classes = classes;
  NEW(&host->pool, m->friction, (int64_t)classes * classes);
  for (int32_t i = 0; i < classes * classes; i++) m->friction[i] = m->contact.friction;
  for (size_t i = 0; i < scene->pairs.count; i++) {
    const FrictionPair *pair = &scene->pairs.at[i];
    int32_t a = body_class[pair->body[0]], b = body_class[pair->body[1]];
    m->friction[a * classes + b] = m->friction[b * classes + a] = pair->friction;
  }
  return AUG_OK;
}

typedef struct {
  double area, faces;
} Skin;

// The typical edge is the side of a square that two mean faces would cover.
static void choose_grid(const Skin *skin, Model *m) {
  double finest = INFINITY, area = 0;
  for (int32_t p = 0; p < m->piece_count; p++) {
    m->piece[p].edge = sqrt(2 * skin[p].area / skin[p].faces);
    finest = rmin(finest, m->piece[p].edge);
    area += skin[p].area;
  }
  if (m->contact.grid_size == 0)
    m->contact.grid_size = rmax(finest, sqrt(area / (SPARE_POINTS + 4. * m->particle_count)));
}

aug_status build_pieces(const Scene *scene, const Assembly *a, const Ordering *ordering,
                        const Surface *surface, const Surface *hidden, const int32_t *node_piece,
                        HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  int32_t *body_class;
  Skin *skin;
  NEW(&scratch, body_class, m->body_count);
  NEW(&scratch, skin, m->piece_count);
  NEW(&host->pool, m->piece, m->piece_count);
  NEW(&host->pool, m->particle_piece, m->particle_count);
  NEW(&host->pool, m->thickness, m->particle_count);
  TRY(build_friction(scene, body_class, host, error));
  for (int32_t p = 0; p < m->particle_count; p++) {
    m->particle_piece[p] = node_piece[m->particle_node[p]];
    m->thickness[p] = INFINITY;
  }
  for (size_t i = 0; i < surface->count + hidden->count; i++) {
    const SurfaceFace *f = i < surface->count ? &surface->at[i] : &hidden->at[i - surface->count];
    int32_t piece = node_piece[f->face.node[0]];
    double area = norm(face_area(ordering->position, f->face));
    double height = 3 * tet_volume(edges_of(ordering->position, ordering->tet[f->tet])) / area;
    if (i < surface->count) skin[piece] = (Skin){skin[piece].area + area, skin[piece].faces + 1};
    m->piece[piece].origin = ordering->position[f->face.node[0]];
    m->piece[piece].friction_class =
        imax(m->piece[piece].friction_class, body_class[body_of_element(a, f->tet)]);
    for (int c = 0; c < 3; c++) {
      double *thickness = &m->thickness[m->node_particle[f->face.node[c]]];
      *thickness = rmin(*thickness, height);
    }
  }
  choose_grid(skin, m);
  return AUG_OK;
}

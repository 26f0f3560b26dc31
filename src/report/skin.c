// Finds the faces that the report draws, and thins them if they are too many.
#include "skin.h"

#include "contact/surface.h"
#include "model/surface.h"
#include "support/sort.h"

typedef LIST(SkinFace) SkinFaces;

// Their vertices are still the mesh's nodes. A quadrilateral is drawn as two triangles.
static aug_status list_exposed(const Solids *s, Pool *pool, SkinFaces *faces, aug_error *error) {
  SCOPED Pool scratch = {0};
  Surface surface = {0}, hidden = {0};
  bool *erodes;
  NEW(&scratch, erodes, s->element_count);
  for (int32_t t = 0; t < s->element_count; t++) erodes[t] = s->lifetime[t] < s->frames;
  const SideSearch search = {s->elements, s->element_count, erodes, true};
  TRY(find_surface(&search, s->node_count, NULL, &scratch, &surface, &hidden, error));
  for (size_t i = 0; i < surface.count + hidden.count; i++) {
    const SurfaceFace *f = i < surface.count ? &surface.at[i] : &hidden.at[i - surface.count];
    const int32_t *n = f->face.node;
    SkinFace face = {{n[0], n[1], n[2]},
                     f->element,
                     f->neighbor < 0 ? 0 : s->lifetime[f->neighbor],
                     s->lifetime[f->element]};
    if (face.first >= face.end) continue;
    PUSH(pool, *faces, face);
    face.vertex[1] = n[2], face.vertex[2] = n[3];
    if (n[3] >= 0) PUSH(pool, *faces, face);
  }
  return AUG_OK;
}

// What the faces say of a node.
typedef struct {
  int32_t body;
  uint8_t end;  // of the last of them; 0 if it has none
  uint8_t side; // the axis and sign of one's normal, so that a thin wall keeps both its sides
} Corner;

static uint64_t mix(uint64_t hash, double value) {
  hash = (hash ^ bits_of(value)) * 0x9e3779b97f4a7c15U;
  return hash ^ hash >> 29;
}

// The nodes in a cell all become the one that stays on the surface longest, which is no debris.
static aug_status merge_nodes(const Solids *s, const Corner *corner, double cell, int32_t *merged,
                              aug_error *error) {
  SCOPED Pool scratch = {0};
  LIST(Keyed) keyed = {0};
  for (int32_t n = 0; n < s->node_count; n++) {
    if (!corner[n].end) continue;
    uint64_t hash = mix(0, 8. * corner[n].body + corner[n].side);
    for (int axis = 0; axis < 3; axis++)
      hash = mix(hash, floor(component(s->position[n], axis) / cell));
    PUSH(&scratch, keyed, (Keyed){hash << 8 | (uint8_t)~corner[n].end, n});
  }
  sort_keyed(keyed.at, keyed.count);
  for (size_t i = 0, leader = 0; i < keyed.count; i++) {
    if (keyed.at[i].key >> 8 != keyed.at[leader].key >> 8) leader = i;
    merged[keyed.at[i].item] = keyed.at[leader].item;
  }
  return AUG_OK;
}

static bool survives(const SkinFace *face, const int32_t *merged) {
  int32_t a = merged[face->vertex[0]], b = merged[face->vertex[1]], c = merged[face->vertex[2]];
  return a != b && b != c && c != a;
}

static aug_status thin(const Solids *s, const SkinFaces *faces, size_t most_faces, int32_t *merged,
                       aug_error *error) {
  SCOPED Pool scratch = {0};
  Corner *corner;
  double area = 0;
  NEW(&scratch, corner, s->node_count);
  for (const SkinFace *f = faces->at; f < faces->at + faces->count; f++) {
    Vec3 n = face_area(s->position, (Face){{f->vertex[0], f->vertex[1], f->vertex[2], -1}});
    int axis = fabs(n.x) == largest_magnitude(n) ? 0 : fabs(n.y) == largest_magnitude(n) ? 1 : 2;
    Corner own = {s->body[f->element], f->end, (uint8_t)(2 * axis + (component(n, axis) > 0))};
    area += norm(n);
    for (int c = 0; c < 3; c++)
      if (own.end > corner[f->vertex[c]].end) corner[f->vertex[c]] = own;
  }
  // Very many small bodies never get under the limit, and the caller then leaves some out.
  size_t count = faces->count;
  for (int round = 0; count > most_faces && round < 16; round++) {
    TRY(merge_nodes(s, corner, sqrt(2 * area / (double)most_faces) * pow(1.2, round), merged,
                    error));
    count = 0;
    for (size_t i = 0; i < faces->count; i++) count += survives(&faces->at[i], merged);
  }
  return AUG_OK;
}

aug_status find_skin(const Solids *s, size_t most_faces, Pool *pool, Skin *skin, aug_error *error) {
  SCOPED Pool scratch = {0};
  SkinFaces faces = {0};
  int32_t *merged, *vertex; // of each node; the second is plus 1
  TRY(list_exposed(s, &scratch, &faces, error));
  NEW(&scratch, merged, s->node_count);
  NEW(&scratch, vertex, s->node_count);
  for (int32_t n = 0; n < s->node_count; n++) merged[n] = n;
  if (faces.count > most_faces) TRY(thin(s, &faces, most_faces, merged, error));
  *skin = (Skin){.full_count = faces.count};
  for (size_t i = 0; i < faces.count && skin->face.count < most_faces; i++) {
    SkinFace face = faces.at[i];
    if (!survives(&face, merged)) continue;
    for (int c = 0; c < 3; c++) {
      int32_t node = merged[face.vertex[c]];
      if (!vertex[node]) {
        PUSH(pool, skin->node, node);
        vertex[node] = (int32_t)skin->node.count;
      }
      face.vertex[c] = vertex[node] - 1;
    }
    PUSH(pool, skin->face, face);
  }
  return AUG_OK;
}

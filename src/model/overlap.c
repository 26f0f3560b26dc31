// Probes lie just under each surface face, and every element looks for those of other pieces in it.
// The faces are put along a space-filling curve, so halving their list gives a good tree of boxes.
#include "overlap.h"

#include "contact/patch/scope.h"

enum { LEAF_FACES = 4, FACE_POINTS = 9, PROBES = 2 * FACE_POINTS, MOST_OVERLAPS = 100 };

// Of the way to a tet's centre, which a hex has twice as deep. The shallow probes find all but the
// rounding of coordinates, and the deep ones find surfaces that coincide.
static const double PROBE_DEPTH[] = {4e-4, 0.1};

typedef struct {
  Box box;
  int32_t piece; // of all its faces, or -1
} Branch;

typedef struct {
  const Scene *scene;
  const Assembly *assembly;
  const Ordering *mesh;
  const SurfaceFace *face;
  size_t face_count;
  const int32_t *node_piece;
  const Model *model;
  Branch *tree; // the halves of branch b are 2b and 2b + 1
  Overlaps *overlaps;
} Probing;

// The face's corners, the middles of its edges, and its centre.
static void place_points(const Probing *s, const SurfaceFace *f, Vec3 point[FACE_POINTS]) {
  const Vec3 *x = s->mesh->position;
  const int count = corners_of_face(f->face);
  Vec3 sum = zero3();
  for (int c = 0; c < 4; c++) {
    point[c] = x[f->face.node[c % count]];
    point[c + 4] = blend(point[c], x[f->face.node[(c + 1) % count]], 0.5);
    if (c < count) sum = add(sum, point[c]);
  }
  point[8] = scale(1. / count, sum);
}

static void place_probes(const Probing *s, const SurfaceFace *f, const Vec3 point[FACE_POINTS],
                         Vec3 probe[PROBES]) {
  const Element e = element_at(s->mesh->elements, f->element);
  const Vec3 centre = element_centre(s->mesh->position, e, zero3());
  for (int i = 0; i < PROBES; i++)
    probe[i] =
        blend(point[i % FACE_POINTS], centre, PROBE_DEPTH[i / FACE_POINTS] / (1 + is_hex(e)));
}

static Branch merged(Branch a, Branch b) {
  return (Branch){{min3(a.box.min, b.box.min), max3(a.box.max, b.box.max)},
                  a.piece == b.piece ? a.piece : -1};
}

// A branch of no number is not kept.
static Branch grow(const Probing *s, size_t branch, size_t first, size_t end) {
  Branch result;
  if (end - first == 1) {
    Vec3 point[FACE_POINTS + PROBES];
    place_points(s, &s->face[first], point);
    place_probes(s, &s->face[first], point, &point[FACE_POINTS]);
    result = (Branch){box_of_points(point, FACE_POINTS + PROBES),
                      s->node_piece[s->face[first].face.node[0]]};
  } else {
    size_t middle = (first + end) / 2, left = end - first > LEAF_FACES ? 2 * branch : 0;
    result = merged(grow(s, left, first, middle), grow(s, left ? left + 1 : 0, middle, end));
  }
  if (branch) s->tree[branch] = result;
  return result;
}

static bool tet_holds(const Vec3 *x, const int32_t *node, Vec3 point) {
  const Mat3 edges = edges_of(x, node);
  const Vec3 b =
      scale(1 / determinant(edges), mat_apply(transpose(cofactor(edges)), sub(point, x[node[0]])));
  return rmin(rmin(b.x, b.y), rmin(b.z, 1 - b.x - b.y - b.z)) > -1e-9;
}

static bool holds(const Ordering *mesh, int32_t element, Vec3 point) {
  Connectivity tets = {(int32_t[6 * TET_CORNERS]){0}};
  bool found = false;
  for (int i = elements_made_of(element_at(mesh->elements, element), false, &tets); i-- > 0;)
    found |= tet_holds(mesh->position, element_at(tets, i).node, point);
  return found;
}

// A piece's face that is nearest to a point.
typedef struct {
  Vec3 point;
  int32_t piece;
  const SurfaceFace *face;
  double distance2, depth; // the latter is how far the point is behind it
} Nearest;

static double distance2_to(const Box *box, Vec3 point) {
  return norm2(sub(point, min3(max3(point, box->min), box->max)));
}

static void find_nearest(const Probing *s, Nearest *n, size_t branch, size_t first, size_t end) {
  const Branch *b = &s->tree[branch];
  if ((b->piece >= 0 && b->piece != n->piece) || distance2_to(&b->box, n->point) > n->distance2)
    return;
  if (end - first > LEAF_FACES) {
    const size_t split[] = {first, (first + end) / 2, end};
    const size_t nearer = distance2_to(&s->tree[2 * branch + 1].box, n->point) <
                          distance2_to(&s->tree[2 * branch].box, n->point);
    find_nearest(s, n, 2 * branch + nearer, split[nearer], split[nearer + 1]);
    find_nearest(s, n, 2 * branch + 1 - nearer, split[1 - nearer], split[2 - nearer]);
    return;
  }
  for (const SurfaceFace *f = &s->face[first]; f < &s->face[end]; f++) {
    const Vec3 *x = s->mesh->position;
    const int32_t *node = f->face.node, last = corners_of_face(f->face) - 1;
    if (s->node_piece[node[0]] != n->piece) continue;
    const Tangent t =
        closest_on_facet(sub(n->point, x[node[0]]),
                         facet_shape(x[node[0]], x[node[1]], x[node[2]], x[node[last]], last == 3));
    if (norm2(t.apart) < n->distance2)
      n->face = f, n->distance2 = norm2(t.apart),
      n->depth = -dot(t.offset, triangle_normal(t.e, t.f));
  }
}

static Scopes scopes_of_face(const Model *m, Face face) {
  Particles corners;
  for (int c = 0; c < 4; c++)
    corners.of[c] = m->node_particle[face.node[imin(c, corners_of_face(face) - 1)]];
  return scopes_of(m, corners);
}

// The curved sides of a tie never match exactly.
static void add_overlap(const Probing *s, Overlap found) {
  FOR_ITEMS (known, *s->overlaps) {
    if (memcmp(known->body, found.body, sizeof found.body) != 0) continue;
    known->deep |= found.deep;
    if (found.depth > known->depth) known->depth = found.depth, known->where = found.where;
    return;
  }
  if (s->overlaps->count < MOST_OVERLAPS &&
      (found.deep || !is_tied(s->scene, found.body[0], found.body[1])))
    s->overlaps->at[s->overlaps->count++] = found;
}

static void test_face(const Probing *s, int32_t element, const Box *box, const SurfaceFace *f) {
  const int32_t a = body_of_element(s->assembly, element),
                b = body_of_element(s->assembly, f->element);
  Vec3 point[FACE_POINTS], probe[PROBES];
  place_points(s, f, point);
  place_probes(s, f, point, probe);
  for (int i = 0; i < PROBES; i++) {
    if (distance2_to(box, probe[i]) > 0 || !holds(s->mesh, element, probe[i])) continue;
    const Vec3 above = point[i % FACE_POINTS];
    Nearest n = {above, s->node_piece[*element_at(s->mesh->elements, element).node], NULL,
                 INFINITY};
    find_nearest(s, &n, 1, 0, s->face_count);
    const bool deep = i >= FACE_POINTS;
    if (n.face && (deep || n.depth > norm(sub(probe[i], above)) / 2) &&
        rules_allow(s->model, scopes_of_face(s->model, f->face),
                    scopes_of_face(s->model, n.face->face), 0))
      add_overlap(s, (Overlap){{imin(a, b), imax(a, b)}, above, rmax(n.depth, 0), deep});
  }
}

static void search(const Probing *s, int32_t element, const Box *box, size_t branch, size_t first,
                   size_t end) {
  const Branch *b = &s->tree[branch];
  int32_t piece = s->node_piece[*element_at(s->mesh->elements, element).node];
  Vec3 apart = max3(sub(box->min, b->box.max), sub(b->box.min, box->max));
  if (b->piece == piece || apart.x > 0 || apart.y > 0 || apart.z > 0) return;
  if (end - first > LEAF_FACES) {
    search(s, element, box, 2 * branch, first, (first + end) / 2);
    search(s, element, box, 2 * branch + 1, (first + end) / 2, end);
    return;
  }
  for (size_t f = first; f < end; f++)
    if (s->node_piece[s->face[f].face.node[0]] != piece &&
        !is_triangle(element_at(s->mesh->elements, s->face[f].element)))
      test_face(s, element, box, &s->face[f]);
}

// Each body's are in such an order already, but a scene may list its bodies in any.
static aug_status order_faces(const Ordering *mesh, int32_t nodes, const Surface *surface,
                              SurfaceFace *ordered, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Box box = box_of_points(mesh->position, nodes);
  Keyed *keyed;
  NEW(&scratch, keyed, surface->count);
  for (size_t f = 0; f < surface->count; f++)
    keyed[f] = (Keyed){
        place_on_curve(box, sub(mesh->position[surface->at[f].face.node[0]], box.min)), (int32_t)f};
  sort_keyed(keyed, surface->count);
  for (size_t f = 0; f < surface->count; f++) ordered[f] = surface->at[keyed[f].item];
  return AUG_OK;
}

aug_status find_overlaps(const Scene *scene, const Assembly *assembly, const Ordering *ordering,
                         const Surface *surface, const int32_t *node_piece, const Model *model,
                         Pool *pool, Overlaps *overlaps, aug_error *error) {
  SCOPED Pool scratch = {0};
  if (surface->count == 0) return AUG_OK;
  SurfaceFace *faces;
  NEW(&scratch, faces, surface->count);
  TRY(order_faces(ordering, assembly->node_count, surface, faces, error));
  Probing s = {scene,          assembly,   ordering, faces,
               surface->count, node_piece, model,    .overlaps = overlaps};
  NEW(&scratch, s.tree, 4 * surface->count / LEAF_FACES + 4);
  NEW(pool, overlaps->at, overlaps->capacity = MOST_OVERLAPS);
  grow(&s, 1, 0, surface->count);
  for (int32_t element = 0; element < assembly->element_count; element++) {
    Box box = box_of_elements(ordering->position, elements_from(ordering->elements, element), 1);
    if (!is_triangle(element_at(ordering->elements, element)))
      search(&s, element, &box, 1, 0, surface->count);
  }
  return AUG_OK;
}

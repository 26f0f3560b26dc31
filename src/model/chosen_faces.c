// Finds the faces of the surface that a selection holds.
#include "chosen_faces.h"

static bool has_nodes(const Polygon *polygon, const int32_t *node, int count) {
  int found = 0;
  for (int i = 0; i < count * POLYGON_NODES; i++)
    found += polygon->node[i % POLYGON_NODES] == node[i / POLYGON_NODES];
  return found == count;
}

// A load's faces by their nodes, and what has become of each.
typedef struct {
  const Selected *selected;
  Lookup by_node; // POLYGON_NODES places for each face
  bool *on_surface;
} ListedFaces;

static bool is_listed(const ListedFaces *listed, const int32_t *node, int count) {
  bool found = listed->selected->kind == BY_NODES;
  FOR_MATCHES (i, &listed->by_node, hash_number(node[0])) {
    const Polygon *face = &listed->selected->faces.at[i / POLYGON_NODES];
    if (has_nodes(face, node, count)) found = listed->on_surface[i / POLYGON_NODES] = true;
  }
  return found;
}

static bool is_chosen(const FaceChooser *c, const ListedFaces *listed, Face face) {
  const int count = corners_of_face(face);
  int32_t node[4] = {0}, marked = 0;
  for (int k = 0; k < count; k++)
    marked += c->chosen[node[k] = c->ordering->node_origin[face.node[k]]] == c->mark;
  return marked == count && is_listed(listed, node, count);
}

// Listed triangles may be halves of a hex's face. Two of them choose the face, and one alone
// chooses only itself. Otherwise the result begins with NO_FACE.
static Face chosen_part(const FaceChooser *c, const ListedFaces *listed, Face face) {
  if (is_chosen(c, listed, face)) return face;
  Face part = {{NO_FACE}};
  for (int k = 0; k < 4 && listed->selected->kind == BY_FACES && corners_of_face(face) == 4; k++) {
    Face half = triangle(face.node[k], face.node[(k + 1) % 4], face.node[(k + 2) % 4]);
    half.behind = face.behind, half.in_front = face.in_front;
    if (is_chosen(c, listed, half)) part = part.node[0] == NO_FACE ? half : face;
  }
  return part;
}

aug_status open_chooser(FaceChooser *c, const Assembly *a, const Ordering *ordering,
                        const Surface *surface, Pool *pool, aug_error *error) {
  *c = (FaceChooser){a, ordering, surface, pool};
  NEW(pool, c->first_face, a->node_count + 1);
  NEW(pool, c->chosen, a->node_count);
  FOR_ITEMS (f, *surface) c->first_face[f->face.node[0] + 1]++;
  for (int32_t node = 0; node < a->node_count; node++)
    c->first_face[node + 1] += c->first_face[node];
  return AUG_OK;
}

static aug_status try_face(const FaceChooser *c, const ListedFaces *listed, SurfaceFace f,
                           int32_t body, Pool *pool, Surface *faces, aug_error *error) {
  f.face = chosen_part(c, listed, f.face);
  if (f.face.node[0] != NO_FACE && body_of_element(c->assembly, f.element) == body)
    PUSH(pool, *faces, f);
  return AUG_OK;
}

// A half that lacks its face's lowest node has the one across from that.
static aug_status try_far_halves(FaceChooser *c, const ListedFaces *listed, const Places *nodes,
                                 int32_t body, Pool *pool, Surface *faces, aug_error *error) {
  for (size_t i = c->by_third_node.link.count; i < c->surface->count; i++)
    REQUIRE(lookup_add(c->pool, &c->by_third_node, hash_number(c->surface->at[i].face.node[2])),
            NOWHERE, OUT_OF_MEMORY);
  FOR_ITEMS (n, *nodes)
    FOR_MATCHES (i, &c->by_third_node, hash_number(*n)) {
      const SurfaceFace f = c->surface->at[i];
      if (f.face.node[2] == *n && c->chosen[c->ordering->node_origin[f.face.node[0]]] != c->mark)
        TRY(try_face(c, listed, f, body, pool, faces, error));
    }
  return AUG_OK;
}

static int32_t count_unfound(const ListedFaces *listed) {
  int32_t count = 0;
  for (size_t i = 0; listed->selected->kind == BY_FACES && i < listed->selected->faces.count; i++)
    count += !listed->on_surface[i];
  return count;
}

aug_status choose_faces(FaceChooser *c, const Selected *s, int32_t body, Pool *pool, Surface *faces,
                        int32_t *inner, aug_error *error) {
  SCOPED Pool scratch = {0};
  ListedFaces listed = {s};
  Places nodes = {0}; // in the solver's order
  c->mark++;
  NEW(&scratch, listed.on_surface, s->faces.count);
  for (size_t i = 0; i < POLYGON_NODES * s->faces.count; i++)
    REQUIRE(lookup_add(&scratch, &listed.by_node,
                       hash_number(s->faces.at[i / POLYGON_NODES].node[i % POLYGON_NODES])),
            NOWHERE, OUT_OF_MEMORY);
  FOR_ITEMS (node, s->nodes) {
    c->chosen[*node] = c->mark;
    PUSH(&scratch, nodes, c->ordering->new_node[*node]);
  }
  sort_places(nodes.at, nodes.count);
  FOR_ITEMS (n, nodes)
    for (int32_t i = c->first_face[*n]; i < c->first_face[*n + 1]; i++)
      TRY(try_face(c, &listed, c->surface->at[i], body, pool, faces, error));
  if (count_unfound(&listed)) TRY(try_far_halves(c, &listed, &nodes, body, pool, faces, error));
  if (inner) *inner += count_unfound(&listed);
  return AUG_OK;
}

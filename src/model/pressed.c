// Finds the faces that each pressure acts on.
#include "model.h"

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

// The surface's faces are in order of their lowest nodes, and these are where each node's begin.
// `chosen` has the load's mark at its nodes.
typedef struct {
  const Assembly *assembly;
  const Surface *surface;
  int32_t *first_face, *new_number, *chosen;
  Pool *pool;
  PressedFaces faces;
} Pressing;

static aug_status press(Pressing *p, size_t index, HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  const PressedNodes *load = &p->assembly->pressed.at[index];
  const Selected *s = &load->selected;
  const int32_t mark = (int32_t)index + 1, *origin = host->model.node_origin;
  const size_t before = p->faces.count;
  ListedFaces listed = {s};
  Places nodes = {0}; // in the solver's order
  NEW(&scratch, listed.on_surface, s->faces.count);
  for (size_t i = 0; i < POLYGON_NODES * s->faces.count; i++)
    REQUIRE(lookup_add(&scratch, &listed.by_node,
                       hash_number(s->faces.at[i / POLYGON_NODES].node[i % POLYGON_NODES])),
            NOWHERE, OUT_OF_MEMORY);
  for (size_t i = 0; i < s->nodes.count; i++) {
    p->chosen[s->nodes.at[i]] = mark;
    PUSH(&scratch, nodes, p->new_number[s->nodes.at[i]]);
  }
  sort_places(nodes.at, nodes.count);
  FOR_ITEMS (n, nodes)
    for (const SurfaceFace *f = &p->surface->at[p->first_face[*n]];
         f < &p->surface->at[p->first_face[*n + 1]]; f++) {
      const int count = corners_of_face(f->face);
      int32_t node[4] = {0}, marked = 0;
      for (int c = 0; c < count; c++)
        marked += p->chosen[node[c] = origin[f->face.node[c]]] == mark;
      if (marked == count && is_listed(&listed, node, count) &&
          body_of_element(p->assembly, f->element) == load->body)
        PUSH(p->pool, p->faces,
             (PressedFace){erodible_face(p->assembly, host, f), load->pressure->curve});
    }
  REQUIRE(p->faces.count > before, load->pressure->nodes.place,
          "this selects no whole face of the body's surface");
  for (size_t i = 0; s->kind == BY_FACES && i < s->faces.count; i++)
    host->inner_faces[index] += !listed.on_surface[i];
  return AUG_OK;
}

// A load takes the surface's faces whose nodes it has selected, and which lie in a face that it
// lists, if it lists any.
aug_status find_pressed(const Assembly *a, const Surface *surface, HostModel *host, Pool *pool,
                        PressedFaces *faces, aug_error *error) {
  if (!a->pressed.count) return AUG_OK;
  Pressing p = {a, surface, .pool = pool};
  NEW(&host->pool, host->inner_faces, a->pressed.count);
  NEW(pool, p.first_face, a->node_count + 1);
  NEW(pool, p.new_number, a->node_count);
  NEW(pool, p.chosen, a->node_count);
  for (size_t f = 0; f < surface->count; f++) p.first_face[surface->at[f].face.node[0] + 1]++;
  for (int32_t node = 0; node < a->node_count; node++) {
    p.first_face[node + 1] += p.first_face[node];
    p.new_number[host->model.node_origin[node]] = node;
  }
  for (size_t i = 0; i < a->pressed.count; i++) TRY(press(&p, i, host, error));
  *faces = p.faces;
  return AUG_OK;
}

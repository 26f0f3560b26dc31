// Finds each probe's node, in the solver's order.
#include "model.h"

typedef struct {
  const Assembly *a;
  const Ordering *ordering;
  double *reach2;   // [nodes] the square of the greatest distance across any of its elements
  Places *borrowed; // [bodies] the nodes that it shares with earlier bodies
} Survey;

static aug_status survey_nodes(Survey *s, Pool *pool, aug_error *error) {
  const Vec3 *x = s->ordering->position;
  NEW(pool, s->reach2, s->a->node_count);
  NEW(pool, s->borrowed, s->a->body_count);
  for (int32_t body = 0; body < s->a->body_count; body++)
    for (int32_t i = s->a->first_element[body]; i < s->a->first_element[body + 1]; i++) {
      const Element e = element_at(s->ordering->elements, i);
      double across2 = 0;
      for (int c = 1; c < e.corners; c++)
        for (int k = 0; k < c; k++) across2 = rmax(across2, norm2(sub(x[e.node[c]], x[e.node[k]])));
      for (const int32_t *node = e.node; node < e.node + e.corners; node++) {
        s->reach2[*node] = rmax(s->reach2[*node], across2);
        if (*node < s->a->first_node[body]) PUSH(pool, s->borrowed[body], *node);
      }
    }
  return AUG_OK;
}

typedef struct {
  int32_t node;
  double distance2;
  bool reached; // by some node, which need not be the nearest
} Nearest;

static void try_node(const Survey *s, Vec3 point, int32_t node, Nearest *n) {
  const double distance2 = norm2(sub(s->ordering->position[node], point));
  if (distance2 < n->distance2) n->distance2 = distance2, n->node = node;
  n->reached |= distance2 <= s->reach2[node];
}

static aug_status place_probe(const Scene *scene, const Survey *s, const Probe *probe,
                              int32_t *node, aug_error *error) {
  const int32_t *first = s->a->first_node, body = probe->body;
  Nearest n = {.distance2 = INFINITY};
  for (int32_t i = first[imax(body, 0)]; i < first[body < 0 ? s->a->body_count : body + 1]; i++)
    try_node(s, probe->point, i, &n);
  for (size_t i = 0; body >= 0 && i < s->borrowed[body].count; i++)
    try_node(s, probe->point, s->borrowed[body].at[i], &n);
  const Vec3 x = s->ordering->position[ *node = n.node];
  REQUIRE(n.reached, probe->place,
          "probe '%s' is %g from the nearest node, at [%.15g, %.15g, %.15g] in body '%s'; its "
          "'point' must "
          "be within an element's size of a node, once the body is in place",
          probe->name, sqrt(n.distance2), x.x, x.y, x.z,
          scene->body[body < 0 ? body_of_node(s->a, n.node) : body].name);
  return AUG_OK;
}

aug_status build_probes(const Scene *scene, const Assembly *a, const Ordering *ordering,
                        HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  Survey s = {a, ordering};
  m->probe_count = scene->probe_count;
  NEW(&host->pool, m->probe_node, m->probe_count);
  if (m->probe_count) TRY(survey_nodes(&s, &scratch, error));
  for (int32_t i = 0; i < m->probe_count; i++)
    TRY(place_probe(scene, &s, &scene->probe[i], &m->probe_node[i], error));
  return AUG_OK;
}

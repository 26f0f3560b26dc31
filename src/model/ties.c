// Makes each tie's links from its mortar integrals, and lists their nodes.
#include "model.h"

#include "contact/surface.h"
#include "mortar.h"

#include <inttypes.h>
#include <stdlib.h>

// A side is prepared once, however many ties have it.
typedef struct {
  Surface faces;
  FaceTree tree;
  Places nodes; // rising
  double area;
} TiedSide;

typedef struct {
  const Scene *scene;
  const Assembly *a;
  const Vec3 *position;
  HostModel *host;
  LIST(Link) links;
  LIST(LinkTerm) terms; // whose nodes are still the model's
  int32_t *mark;        // [nodes] scratch
  Pool *pool;
  TiedSide *side;                 // [sides]
  const Condition *matched[3][2]; // the latest holds on each axis that were found to move alike
} Tying;

static const double LEAST_LINK = 1e-4; // of the mean area of a tie's links

// The finer side follows, unless it is rigid or cannot be moved. That is judged where the sides
// meet, by the terms that they give with the first side following.
static int choose_follower(const Tying *t, const MortarTerms *trial) {
  const Model *m = &t->host->model;
  double nodes[2] = {0}, bound[2] = {0};
  FOR_ITEMS (term, *trial) t->mark[term->node] = 0;
  FOR_ITEMS (term, *trial) {
    if (t->mark[term->node]++) continue;
    nodes[term->leads]++;
    bound[term->leads] += rigid_of(m, term->node) >= 0 ? 2 : m->fixed[term->node] == FIXED_XYZ;
  }
  const double difference = bound[0] / nodes[0] - bound[1] / nodes[1];
  return fabs(difference) > 0.5 ? difference > 0 : nodes[1] > nodes[0];
}

static int compare_terms(const void *left, const void *right, void *origins) {
  const MortarTerm *a = left, *b = right;
  const int32_t *origin = origins;
  if (a->link != b->link) return origin[a->link] - origin[b->link];
  if (a->leads != b->leads) return a->leads - b->leads;
  return a->node != b->node ? origin[a->node] - origin[b->node]
                            : (a->weight > b->weight) - (a->weight < b->weight);
}

// Neighbouring links have the same two holds, whose curves may be long, so the last match is kept.
static bool move_alike(Tying *t, int32_t first, int32_t second, int axis) {
  const Assembly *a = t->a;
  const Knot *knots = t->host->model.knot;
  const Condition *p = &a->conditions.at[a->holder[first][axis]],
                  *q = &a->conditions.at[a->holder[second][axis]];
  if (t->matched[axis][0] == p && t->matched[axis][1] == q) return true;
  const Condition *both[] = {p, q};
  bool alike = true, still = true;
  for (int i = 0; i < 2; i++)
    for (int32_t k = both[i]->curve.first; k < both[i]->curve.first + both[i]->curve.count; k++) {
      still &= knots[k].y == 0;
      alike &= p->curve.count && q->curve.count &&
               component(p->direction, axis) * curve_at(knots, p->curve, knots[k].x) ==
                   component(q->direction, axis) * curve_at(knots, q->curve, knots[k].x);
    }
  if (!still && !(alike && p->kind == q->kind)) return false;
  t->matched[axis][0] = p, t->matched[axis][1] = q;
  return true;
}

// A tie pulls whichever side is free, so it conflicts with constraints only where neither is.
static aug_status check_conflict(Tying *t, const NamedTie *tie, int32_t follower, int32_t leader,
                                 aug_error *error) {
  const Model *m = &t->host->model;
  const Assembly *a = t->a;
  const int32_t first = m->node_origin[follower], second = m->node_origin[leader];
  const char *name[] = {t->scene->body[body_of_node(a, first)].name,
                        t->scene->body[body_of_node(a, second)].name};
  REQUIRE(rigid_of(m, follower) < 0 || rigid_of(m, leader) < 0 ||
              rigid_of(m, follower) == rigid_of(m, leader),
          tie->place, "tie '%s' joins two rigid bodies, '%s' and '%s'; make them one body",
          tie->name, name[0], name[1]);
  for (int axis = 0; axis < 3 && rigid_of(m, follower) < 0 && rigid_of(m, leader) < 0; axis++)
    REQUIRE(!((a->fixed[first] & a->fixed[second]) >> axis & 1) ||
                move_alike(t, first, second, axis),
            tie->place,
            "tie '%s' joins node %" PRId64 " of '%s' to node %" PRId64
            " of '%s', but the constraints '%s' and '%s' move them apart along %c",
            tie->name, a->node_number[first], name[0], a->node_number[second], name[1],
            t->scene->supports.at[a->conditions.at[a->holder[first][axis]].support],
            t->scene->supports.at[a->conditions.at[a->holder[second][axis]].support], "xyz"[axis]);
  return AUG_OK;
}

// Of the terms from `first` to `end`, which are one link's and in order. The leading weights are
// scaled apart, so that round-off leaves no net force.
static aug_status add_link(Tying *t, int32_t tie, const MortarTerm *first, const MortarTerm *end,
                           double least_area, aug_error *error) {
  Link link = {tie, {(int32_t)t->terms.count}};
  double total[2] = {0}, heaviest = 0;
  int32_t leader = first->node;
  for (const MortarTerm *m = first; m < end; m++) {
    total[m->leads] += m->weight, link.normal = add(link.normal, m->normal);
    if (m->leads && -m->weight > heaviest) heaviest = -m->weight, leader = m->node;
  }
  if (!(total[0] > least_area)) return AUG_OK;
  TRY(check_conflict(t, &t->scene->ties.at[tie], first->link, leader, error));
  for (const MortarTerm *m = first; m < end; m++) {
    if (m == first || m->node != m[-1].node || m->leads != m[-1].leads)
      PUSH(&t->host->pool, t->terms, (LinkTerm){(int32_t)t->links.count, m->node});
    t->terms.at[t->terms.count - 1].weight += m->weight / fabs(total[m->leads]);
    if (!m->leads) link.followers.end = (int32_t)t->terms.count;
  }
  link.leaders = (Range){link.followers.end, (int32_t)t->terms.count};
  link.area = total[0], link.normal = unit(link.normal);
  PUSH(&t->host->pool, t->links, link);
  t->host->ties[tie].area += link.area;
  return AUG_OK;
}

static aug_status add_links(Tying *t, int32_t tie, MortarTerms *terms, aug_error *error) {
  double area = 0, links = 0;
  qsort_r(terms->at, terms->count, sizeof *terms->at, compare_terms, t->host->model.node_origin);
  FOR_ITEMS (m, *terms)
    area += m->leads ? 0 : m->weight, links += m == terms->at || m->link != m[-1].link;
  for (const MortarTerm *first = terms->at, *end = first; first < terms->at + terms->count;
       first = end) {
    while (end < terms->at + terms->count && end->link == first->link) end++;
    TRY(add_link(t, tie, first, end, LEAST_LINK * area / links, error));
  }
  return AUG_OK;
}

static aug_status prepare_side(const Tying *t, int32_t index, FaceChooser *chooser,
                               const TiedSide **prepared, aug_error *error) {
  const Assembly *a = t->a;
  TiedSide *side = &t->side[a->first_like_side[index]];
  *prepared = side;
  if (side->faces.count) return AUG_OK;
  for (int32_t i = a->first_of_side[index]; i < a->first_of_side[index + 1]; i++)
    TRY(choose_faces(chooser, &a->sides.at[i].selected, a->sides.at[i].body, t->pool, &side->faces,
                     NULL, error));
  REQUIRE(side->faces.count, t->scene->sides.at[index].nodes.place, NO_WHOLE_FACE);
  FOR_ITEMS (f, side->faces) {
    side->area += norm(face_area(t->position, f->face));
    for (int c = 0; c < corners_of_face(f->face); c++) PUSH(t->pool, side->nodes, f->face.node[c]);
  }
  sort_unique(&side->nodes);
  return plant_face_tree(t->position, &side->faces, t->pool, &side->tree, error);
}

// The user's number of the first node that is not among the matched ones, or 0.
static int64_t first_unmatched(const Tying *t, const TiedSide *side, const Places *matched) {
  FOR_ITEMS (f, side->faces)
    for (int c = 0; c < corners_of_face(f->face); c++)
      if (find_place(matched, f->face.node[c]) < 0)
        return t->a->node_number[t->host->model.node_origin[f->face.node[c]]];
  return 0;
}

static aug_status report_sides(const Tying *t, const TiedSide *const side[2],
                               const MortarTerms *terms, TieReport *report, aug_error *error) {
  SCOPED Pool scratch = {0};
  Places matched = {0};
  FOR_ITEMS (term, *terms) t->mark[term->node] = 0;
  FOR_ITEMS (term, *terms)
    if (!t->mark[term->node]++) PUSH(&scratch, matched, term->node);
  sort_places(matched.at, matched.count);
  for (int i = 0; i < 2; i++) {
    report->selected_area[i] = side[i]->area;
    report->unmatched[i] = report->nodes[i] = (int32_t)side[i]->nodes.count;
    FOR_ITEMS (node, matched) report->unmatched[i] -= find_place(&side[i]->nodes, *node) >= 0;
    report->example[i] = first_unmatched(t, side[i], &matched);
  }
  return AUG_OK;
}

static aug_status build_tie(Tying *t, int32_t index, FaceChooser *chooser, aug_error *error) {
  SCOPED Pool scratch = {0};
  const NamedTie *tie = &t->scene->ties.at[index];
  const TiedSide *side[2];
  MortarTerms terms = {0};
  for (int i = 0; i < 2; i++) TRY(prepare_side(t, tie->side[i], chooser, &side[i], error));
  TRY(integrate_mortar(t->position, &side[0]->tree, &side[1]->tree, tie->gap, &scratch, &terms,
                       error));
  const bool second_follows = !terms.count || choose_follower(t, &terms);
  if (second_follows) {
    terms.count = 0;
    TRY(integrate_mortar(t->position, &side[1]->tree, &side[0]->tree, tie->gap, &scratch, &terms,
                         error));
  }
  REQUIRE(terms.count, tie->place,
          "tie '%s' joins nothing: no faces of its two sides oppose each other within its 'gap'",
          tie->name);
  TRY(report_sides(t, side, &terms, &t->host->ties[index], error));
  const int32_t first = (int32_t)t->links.count;
  TRY(add_links(t, index, &terms, error));
  t->host->model.tie[index] = (Tie){{first, (int32_t)t->links.count},
                                    tie->normal_strength > 0 ? 1 / tie->normal_strength : 0,
                                    tie->shear_strength > 0 ? 1 / tie->shear_strength : 0,
                                    second_follows};
  return AUG_OK;
}

static aug_status list_tie_nodes(const Tying *t, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &t->host->model;
  LIST(TieNode) nodes = {0};
  int32_t *key, *start;
  memset(t->mark, 0, (size_t)m->node_count * sizeof *t->mark);
  NEW(&scratch, key, m->term_count);
  for (LinkTerm *term = m->term; term < m->term + m->term_count; term++) {
    if (!t->mark[term->node]) {
      PUSH(&t->host->pool, nodes, (TieNode){term->node, rigid_of(m, term->node)});
      t->mark[term->node] = (int32_t)nodes.count;
    }
    key[term - m->term] = term->node = t->mark[term->node] - 1;
  }
  m->tie_node = nodes.at, m->tie_node_count = (int32_t)nodes.count;
  NEW(&scratch, start, m->tie_node_count + 2);
  NEW(&t->host->pool, m->tie_incidence, m->term_count);
  group_by_key((Grouping){key, m->term_count, m->tie_node_count, start, m->tie_incidence});
  for (size_t i = 0; i < nodes.count; i++) nodes.at[i].incidence = (Range){start[i], start[i + 1]};
  return AUG_OK;
}

// A link moves its own node at least, so its part of the bound that the sweeps divide by is a least
// eigenvalue. Chebyshev's rounds then leave about 2 exp(-2 rounds √that) of the error.
static aug_status count_rounds(const Assembly *a, Model *m, aug_error *error) {
  SCOPED Pool scratch = {0};
  double *share, *rigid_share, least = 0.5;
  NEW(&scratch, share, m->tie_node_count);
  NEW(&scratch, rigid_share, m->rigid_count);
  for (const LinkTerm *t = m->term; t < m->term + m->term_count; t++) {
    share[t->node] += fabs(t->weight);
    if (m->tie_node[t->node].rigid >= 0) rigid_share[m->tie_node[t->node].rigid] += fabs(t->weight);
  }
  for (const Link *link = m->link; link < m->link + m->link_count; link++) {
    double own = 0, bound = 0;
    for (int32_t i = link->followers.first; i < link->leaders.end; i++) {
      const LinkTerm *t = &m->term[i];
      const TieNode *n = &m->tie_node[t->node];
      const Rigid *r = n->rigid < 0 ? NULL : &m->rigid[n->rigid];
      const double mobility =
          m->fixed[n->node] == FIXED_XYZ ? 0 : 1 / a->mass[m->node_origin[n->node]];
      if (i < link->followers.end) own += square(t->weight) * mobility / length(link->followers);
      bound +=
          fabs(t->weight) *
          (!r ? share[t->node] * mobility
           : r->is_free
               ? rigid_share[n->rigid] *
                     (3 / r->mass + mat_dot(r->inverse_inertia, point_inertia(m->arm[n->node])))
               : 0);
    }
    if (own > 0) least = rmin(least, own / bound);
  }
  m->tie_spectrum = rmax(least, 0.01);
  m->tie_rounds = (int32_t)ceil(log(2 / 1e-3) / (2 * atanh(sqrt(m->tie_spectrum))));
  return AUG_OK;
}

aug_status build_ties(const Scene *scene, FaceChooser *chooser, HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  if (!(m->tie_count = (int32_t)scene->ties.count)) return AUG_OK;
  Tying t = {scene, chooser->assembly, chooser->ordering->position, host, .pool = &scratch};
  NEW(&scratch, t.side, scene->sides.count);
  NEW(&scratch, t.mark, m->node_count);
  NEW(&host->pool, m->tie, m->tie_count);
  NEW(&host->maps, host->ties, m->tie_count);
  for (int32_t i = 0; i < m->tie_count; i++) TRY(build_tie(&t, i, chooser, error));
  REQUIRE(t.terms.count <= INT32_MAX, NOWHERE,
          "the model is too large: its ties have too many nodes");
  m->link = t.links.at, m->link_count = (int32_t)t.links.count;
  m->term = t.terms.at, m->term_count = (int32_t)t.terms.count;
  TRY(list_tie_nodes(&t, error));
  return count_rounds(t.a, m, error);
}

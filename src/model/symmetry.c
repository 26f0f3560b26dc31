// Finds the planes of symmetry, which a scene states only as constraints.
//
// A piece lies against a plane if it has faces in it, all of which are held still across it, and
// nothing beyond it. Nodes that are held along every axis are a clamp or an obstacle, and say
// nothing. The plane is one of symmetry unless something that may meet those pieces breaks it, by
// lying beyond it, or in it without being held. It holds only those pieces and their debris.
#include "math/bounds.h"
#include "model.h"

// More directions or planes than these are supports of something else.
enum { MOST_DIRECTIONS = 16, MOST_TRIES = 64 };

// One piece, as seen along one direction.
typedef struct {
  double lowest, highest; // the first is of the nodes that are not clamped
  int32_t support;        // from 1: one that holds its lowest faces
  bool loose;             // one of those is not held
  bool tried;
} Profile;

typedef struct {
  Bounds sweep; // where its starting velocity may take it, with room to deform
  bool moves;   // a rigid one may not
} Roaming;

typedef struct {
  const Assembly *assembly;
  const Ordering *mesh;
  const Surface *surface;
  const int32_t *node_piece;
  HostModel *host;
  double tolerance;
  int32_t *holder;  // [nodes] from 1: the support that holds it still along the direction
  Profile *profile; // [pieces]
  Roaming *roaming; // [pieces]
} Survey;

static bool holds_still(const Model *m, const Condition *c) {
  bool still = is_hold(c) && !c->turns && is_permanent(c->window) && c->support >= 0;
  for (int32_t k = 0; k < c->curve.count; k++) still &= m->knot[c->curve.first + k].y == 0;
  return still;
}

static bool are_parallel(Vec3 a, Vec3 b) { return fabs(dot(a, b)) > 1 - 1e-9; }

static bool is_clamped(const Model *m, int32_t node) {
  return (m->fixed[node] & FIXED_XYZ) == FIXED_XYZ;
}

// Gravity, a load or a drive may take a piece anywhere.
static void find_roaming(const Survey *s) {
  const Assembly *a = s->assembly;
  const Model *m = &s->host->model;
  const Bounds anywhere = bounds_around(zero3(), all3(INFINITY));
  for (int32_t p = 0; p < m->piece_count; p++) s->roaming[p] = (Roaming){no_bounds()};
  for (int32_t node = 0; node < m->node_count; node++) {
    Roaming *r = &s->roaming[s->node_piece[node]];
    r->sweep = merged_bounds(r->sweep, bounds_around(s->mesh->position[node], zero3()));
  }
  for (Roaming *r = s->roaming; r < s->roaming + m->piece_count; r++)
    r->sweep =
        m->has_gravity ? anywhere : widened(r->sweep, norm(sub(r->sweep.high, r->sweep.low)) / 2);
  for (int32_t node = 0; node < m->node_count; node++) {
    Roaming *r = &s->roaming[s->node_piece[node]];
    const Vec3 velocity = a->velocity[m->node_origin[node]];
    r->sweep = merged_bounds(
        r->sweep,
        bounds_around(add_scaled(s->mesh->position[node], m->time.end, velocity), zero3()));
    r->moves |= norm2(velocity) > 0 || rigid_of(m, node) < 0 || m->rigid[rigid_of(m, node)].is_free;
  }
  FOR_ITEMS (n, a->applied)
    if (!is_damper(&a->conditions.at[n->condition]) &&
        !holds_still(m, &a->conditions.at[n->condition]))
      s->roaming[s->node_piece[s->mesh->new_node[n->node]]] = (Roaming){anywhere, true};
  for (int32_t i = 0; i < m->pressed_count; i++)
    s->roaming[s->node_piece[m->pressed[i].face.node[0]]] = (Roaming){anywhere, true};
  for (int32_t node = 0; m->rigid_body_count && node < m->node_count; node++)
    FOR_EACH (i, rigid_of(m, node) < 0 ? (Range){0} : m->rigid[rigid_of(m, node)].grips)
      if (m->condition[m->grip[i].condition].curve.count &&
          !is_damper(&m->condition[m->grip[i].condition]))
        s->roaming[s->node_piece[node]] = (Roaming){anywhere, true};
}

// A later hold takes the place of an earlier one.
static void find_holders(const Survey *s, Vec3 direction) {
  const Model *m = &s->host->model;
  memset(s->holder, 0, (size_t)m->node_count * sizeof *s->holder);
  FOR_ITEMS (n, s->assembly->applied) {
    const Condition *c = &s->assembly->conditions.at[n->condition];
    if (is_hold(c) && are_parallel(c->direction, direction))
      s->holder[s->mesh->new_node[n->node]] = holds_still(m, c) ? c->support + 1 : 0;
  }
}

static bool lies_in(const Survey *s, Face face, Vec3 normal, double height) {
  bool in = true;
  for (int c = 0; c < corners_of_face(face); c++)
    in &= fabs(dot(s->mesh->position[face.node[c]], normal) - height) <= s->tolerance;
  return in;
}

static void find_profiles(const Survey *s, Vec3 normal) {
  const Model *m = &s->host->model;
  for (int32_t p = 0; p < m->piece_count; p++) s->profile[p] = (Profile){INFINITY, -INFINITY};
  for (int32_t node = 0; node < m->node_count; node++) {
    Profile *p = &s->profile[s->node_piece[node]];
    const double height = dot(s->mesh->position[node], normal);
    if (!is_clamped(m, node)) p->lowest = rmin(p->lowest, height);
    p->highest = rmax(p->highest, height);
  }
  FOR_ITEMS (f, *s->surface) {
    Profile *p = &s->profile[s->node_piece[f->face.node[0]]];
    if (!lies_in(s, f->face, normal, p->lowest)) continue;
    for (const int32_t *node = f->face.node; node < f->face.node + corners_of_face(f->face);
         node++) {
      if (is_clamped(m, *node)) continue;
      p->loose |= !s->holder[*node];
      if (!p->support) p->support = s->holder[*node];
    }
  }
}

static bool lies_against(const Survey *s, const Profile *p, double height) {
  return p->support && !p->loose && fabs(p->lowest - height) <= s->tolerance;
}

// A whole rigid tool may stand across the plane of a part that is halved.
static bool breaks(const Survey *s, int32_t piece, double height) {
  const Profile *p = &s->profile[piece];
  if (s->host->model.piece[piece].rigid)
    return s->roaming[piece].moves && p->highest <= height + s->tolerance;
  return p->lowest < height - s->tolerance || (p->loose && p->lowest <= height + s->tolerance);
}

static aug_status add_plane(const Survey *s, Plane plane, aug_error *error) {
  Model *m = &s->host->model;
  Places *bodies = &s->host->plane_bodies[m->plane_count];
  const uint32_t bit = 1U << m->plane_count;
  if (!m->plane_count) NEW(&s->host->pool, m->particle_planes, m->particle_count);
  m->plane[m->plane_count++] = plane;
  for (int32_t p = 0; p < m->piece_count; p++)
    if (lies_against(s, &s->profile[p], plane.height)) m->piece[p].symmetry |= bit;
  for (int32_t p = 0; p < m->particle_count; p++) {
    const int32_t node = m->particle_node[p];
    if ((m->piece[s->node_piece[node]].symmetry & bit || is_clamped(m, node)) &&
        fabs(dot(s->mesh->position[node], plane.normal) - plane.height) <= s->tolerance)
      m->particle_planes[p] |= bit;
  }
  FOR_ITEMS (f, *s->surface)
    if (m->piece[s->node_piece[f->face.node[0]]].symmetry & bit &&
        lies_in(s, f->face, plane.normal, plane.height))
      PUSH(&s->host->pool, *bodies, body_of_element(s->assembly, f->element));
  sort_unique(bodies);
  return AUG_OK;
}

static aug_status find_planes(const Survey *s, Vec3 normal, aug_error *error) {
  const Model *m = &s->host->model;
  find_profiles(s, normal);
  for (int32_t first = 0, tries = 0; first < m->piece_count && tries < MOST_TRIES; first++) {
    const Plane plane = {normal, s->profile[first].lowest, s->profile[first].support - 1};
    if (s->profile[first].tried || !lies_against(s, &s->profile[first], plane.height)) continue;
    Bounds concerned = no_bounds();
    for (int32_t p = first; p < m->piece_count; p++) {
      if (!lies_against(s, &s->profile[p], plane.height)) continue;
      concerned = merged_bounds(concerned, s->roaming[p].sweep);
      s->profile[p].tried = true;
    }
    bool sound = m->plane_count < MOST_PLANES;
    for (int32_t p = 0; p < m->piece_count; p++)
      sound &= !(breaks(s, p, plane.height) && bounds_meet(concerned, s->roaming[p].sweep));
    if (sound) TRY(add_plane(s, plane, error));
    tries++;
  }
  return AUG_OK;
}

aug_status find_symmetry(const Assembly *a, const Ordering *ordering, const Surface *surface,
                         const int32_t *node_piece, HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  Survey s = {a, ordering, surface, node_piece, host, 1e-3 * m->contact.least_size};
  Vec3 direction[MOST_DIRECTIONS];
  int count = 0;
  FOR_ITEMS (c, a->conditions) {
    bool known = !holds_still(m, c) || count == MOST_DIRECTIONS;
    for (int i = 0; i < count; i++) known |= are_parallel(direction[i], c->direction);
    if (!known) direction[count++] = c->direction;
  }
  if (!count) return AUG_OK;
  NEW(&scratch, s.holder, m->node_count);
  NEW(&scratch, s.profile, m->piece_count);
  NEW(&scratch, s.roaming, m->piece_count);
  NEW(&host->pool, m->plane, MOST_PLANES);
  find_roaming(&s);
  for (int i = 0; i < count; i++) {
    find_holders(&s, direction[i]);
    TRY(find_planes(&s, direction[i], error));
    TRY(find_planes(&s, sub(zero3(), direction[i]), error));
  }
  return AUG_OK;
}

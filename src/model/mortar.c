// Integrates over each following face, at points that are projected on the leading ones.
//
// A link says that the two surfaces move alike in the mean, weighted by a function ψ of its node.
// Any ψ that add up to 1 pass a uniform stress exactly. On a face that is wholly covered they are
// Wohlmuth's dual functions, for which a link has only its own node on the following side.
#include "mortar.h"

#include "contact/surface.h"

typedef struct {
  const Vec3 *position;
  double gap;
  const TreeFace *leader;
  Places near; // the following face
} Leaders;

// Facets of a curved surface leave room between them that goes with the larger.
static double gap_between(double given, double a, double b) {
  return given > 0 ? given : rmin(0.2 * rmax(a, b), rmin(a, b));
}

static Box reach_of(const Leaders *l, const TreeFace *leader) {
  return widened(leader->box, l->gap > 0 ? l->gap : FACE_MARGIN * leader->size);
}

static aug_status find_leaders(const FaceTree *tree, const TreeFace *follower, Pool *pool,
                               Leaders *l, aug_error *error) {
  const Box box = widened(follower->box, FACE_MARGIN * follower->size);
  size_t kept = 0;
  l->near.count = 0;
  TRY(find_near_faces(tree, widened(box, l->gap), pool, &l->near, error));
  FOR_ITEMS (i, l->near)
    if (boxes_meet(box, reach_of(l, &l->leader[*i]))) l->near.at[kept++] = *i;
  l->near.count = kept;
  return AUG_OK;
}

// The shape functions at the closest point of a facet.
static void weights_at(const TreeFace *leader, Vec3 offset, Tangent t, double weight[4]) {
  const Vec3 foot = sub(offset, t.apart), area = cross(t.e, t.f);
  const double along_e = dot(cross(foot, t.f), area) / norm2(area),
               along_f = dot(cross(t.e, foot), area) / norm2(area);
  weight[0] = 1 - along_e - along_f, weight[1] = along_e, weight[2] = along_f, weight[3] = 0;
  for (int k = 0; k < 4 && leader->shape.is_quad; k++)
    weight[k] = quad_weight(is_high_in_s(k), t.s) * quad_weight(is_high_in_t(k), t.t);
}

static bool shares_node(Face a, Face b) {
  bool shares = false;
  for (int c = 0; c < corners_of_face(a); c++) shares |= has_node((Element){b.node, 4}, a.node[c]);
  return shares;
}

// The place among those that are near of the face that a point meets, or -1. Across a ridge it may
// be beside both faces by a part of its gap.
static int32_t project(const Leaders *l, Face face, double size, Vec3 point, Vec3 normal,
                       double weight[4]) {
  double least = INFINITY;
  int32_t found = -1;
  for (int32_t i = 0; i < (int32_t)l->near.count; i++) {
    const TreeFace *leader = &l->leader[l->near.at[i]];
    if (!boxes_meet(reach_of(l, leader), widened((Box){point, point}, FACE_MARGIN * size)) ||
        shares_node(face, leader->face))
      continue;
    const Vec3 offset = sub(point, l->position[leader->face.node[0]]);
    const Tangent t = closest_on_facet(offset, leader->shape);
    const Vec3 theirs = triangle_normal(t.e, t.f);
    const double distance = norm(t.apart), aside = norm(tangential(t.apart, theirs));
    if (distance >= least || distance > gap_between(l->gap, size, leader->size) ||
        dot(normal, theirs) > -0.5 || aside > 1e-4 * size + 0.5 * fabs(dot(t.apart, theirs)))
      continue;
    least = distance, found = i;
    weights_at(leader, offset, t, weight);
  }
  return found;
}

// Over the covered part of a face, a row for each of its shape functions: their products with
// those, and then with the four of each face that is near.
typedef struct {
  int corners, columns;
  double *product;
  bool whole;
} Integrals;

static double *row_at(const Integrals *in, int i) {
  return &in->product[(size_t)i * (size_t)in->columns];
}

// A triangle is a quadrilateral with a collapsed side.
static void integrate_point(const Leaders *l, const TreeFace *follower, double s, double t,
                            double part, Integrals *in) {
  const Face face = follower->face;
  const Vec3 *x = l->position;
  const FacetShape q = facet_shape(x[face.node[0]], x[face.node[1]], x[face.node[2]],
                                   x[face.node[in->corners - 1]], true);
  const Vec3 e = add_scaled(q.e, t, q.twist), area = cross(e, add_scaled(q.f, s, q.twist));
  double own[4] = {0}, theirs[4];
  const int32_t met =
      project(l, face, follower->size, add_scaled(add_scaled(x[face.node[0]], s, e), t, q.f),
              unit(area), theirs);
  in->whole &= met >= 0;
  for (int k = 0; k < 4; k++)
    own[imin(k, in->corners - 1)] +=
        quad_weight(is_high_in_s(k), s) * quad_weight(is_high_in_t(k), t);
  for (int i = 0; i < in->corners && met >= 0; i++)
    for (int k = 0; k < 4; k++) {
      row_at(in, i)[k] += part * norm(area) * own[i] * own[k];
      row_at(in, i)[4 + 4 * met + k] -= part * norm(area) * own[i] * theirs[k];
    }
}

// Gauss's points in cells that are several to the finest face that is near.
static void integrate_face(const Leaders *l, const TreeFace *face, Integrals *in) {
  double finest = INFINITY;
  FOR_ITEMS (i, l->near) finest = rmin(finest, l->leader[*i].size);
  const int points = 2 * (int)clamp(ceil(4 * face->size / finest), 6, 40);
  for (int i = 0; i < points * points; i++) {
    const int row = i / points, column = i % points;
    const double shift = 1 / sqrt(3) - 0.5; // from the middle of half a cell
    integrate_point(l, face, (column + 0.5 + (column % 2 ? shift : -shift)) / points,
                    (row + 0.5 + (row % 2 ? shift : -shift)) / points, 1. / (points * points), in);
  }
}

// Gauss and Jordan's elimination, after which each row is scaled to the area that it had.
static void make_dual(const Integrals *in) {
  double area[4] = {0};
  for (int i = 0; i < 4 * in->corners; i++) area[i / 4] += row_at(in, i / 4)[i % 4];
  for (int pivot = 0; pivot < in->corners; pivot++)
    for (int i = 0; i < in->corners; i++) {
      const double factor = row_at(in, i)[pivot] / row_at(in, pivot)[pivot];
      for (int k = 0; k < in->columns && i != pivot; k++)
        row_at(in, i)[k] -= factor * row_at(in, pivot)[k];
      if (i != pivot) row_at(in, i)[pivot] = 0;
    }
  for (int i = 0; i < in->corners; i++) {
    const double factor = area[i] / row_at(in, i)[i];
    for (int k = 0; k < in->columns; k++) row_at(in, i)[k] *= factor;
  }
}

// All the corners of a face that was met are listed, so that a link's leaders span a plane.
static aug_status keep_terms(const Leaders *l, Face face, const Integrals *in, Pool *pool,
                             MortarTerms *terms, aug_error *error) {
  const Vec3 normal = unit(face_area(l->position, face));
  for (int i = 0; i < in->corners; i++)
    for (int k = 0; k < in->columns; k++) {
      const double *row = row_at(in, i), *four = &row[k - k % 4];
      const Face of = k < 4 ? face : l->leader[l->near.at[k / 4 - 1]].face;
      const bool met =
          k < 4 ? row[k] != 0 : four[0] != 0 || four[1] != 0 || four[2] != 0 || four[3] != 0;
      if (met && of.node[k % 4] >= 0)
        PUSH(pool, *terms,
             (MortarTerm){face.node[i], of.node[k % 4], row[k], k >= 4,
                          scale(k < 4 ? row[k] : 0, normal)});
    }
  return AUG_OK;
}

// Only the following faces near the leading side are visited, in their surface's order. So a small
// body costs little to tie to a large one.
aug_status integrate_mortar(const Vec3 *position, const FaceTree *follower, const FaceTree *leader,
                            double gap, Pool *pool, MortarTerms *terms, aug_error *error) {
  SCOPED Pool scratch = {0};
  Leaders l = {position, gap, leader->face};
  Places near = {0};
  LIST(Keyed) order = {0};
  TRY(find_near_faces(follower, widened(leader->box[1], gap), &scratch, &near, error));
  FOR_ITEMS (i, near) PUSH(&scratch, order, (Keyed){(uint64_t)follower->face[*i].listed, *i});
  sort_keyed(order.at, order.count);
  FOR_ITEMS (next, order) {
    SCOPED Pool own = {0};
    const TreeFace *f = &follower->face[next->item];
    TRY(find_leaders(leader, f, &scratch, &l, error));
    if (!l.near.count) continue;
    Integrals in = {corners_of_face(f->face), 4 + 4 * (int)l.near.count, .whole = true};
    NEW(&own, in.product, 4 * in.columns);
    integrate_face(&l, f, &in);
    if (in.whole) make_dual(&in);
    TRY(keep_terms(&l, f->face, &in, pool, terms, error));
  }
  return AUG_OK;
}

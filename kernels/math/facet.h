// The closest point of a triangle or of a quadrilateral, which is a bilinear patch. Nothing here
// depends on the corner that comes first.
#pragma once

#include "closest.h"

// From its first corner, its points are s e + t f + s t twist.
typedef struct {
  Vec3 e, f, twist;
  bool is_quad;
} FacetShape;

// A triangle's last corner is given twice.
INLINE FacetShape facet_shape(Vec3 a, Vec3 b, Vec3 c, Vec3 d, bool is_quad) {
  FacetShape shape = {sub(b, a), sub(d, a), zero3(), is_quad};
  if (is_quad) shape.twist = sub(sub(c, d), shape.e);
  return shape;
}

INLINE Vec3 far_corner(FacetShape q) { return add(add(q.e, q.f), q.twist); }

// The plane that touches a facet near a point.
typedef struct {
  Vec3 apart;  // from the closest point to that one
  Vec3 offset; // likewise from (s, t), which is in the plane
  Vec3 e, f;   // the facet's derivatives at (slope_s, slope_t)
  double s, t, slope_s, slope_t;
} Tangent;

// At a corner that is nearly flat the patch has no useful normal, and the centre's stands in.
INLINE Tangent tangent_at(Vec3 offset, FacetShape q, double s, double t) {
  const Vec3 e = add_scaled(q.e, t, q.twist), f = add_scaled(q.f, s, q.twist);
  const Vec3 mean_e = add_scaled(q.e, 0.5, q.twist), mean_f = add_scaled(q.f, 0.5, q.twist);
  const Vec3 mean = cross(mean_e, mean_f), apart = add_scaled(add_scaled(offset, -s, e), -t, q.f);
  const Tangent own = {apart, apart, e, f, s, t, s, t},
                central = {apart, apart, mean_e, mean_f, s, t, 0.5, 0.5};
  return dot(cross(e, f), mean) > 0.3 * norm2(mean) ? own : central;
}

// Replaces a foot, whose squared distance is `least`, if a side has a nearer one.
INLINE void try_side(Vec3 offset, Vec3 along, bool along_s, double other, Foot *foot,
                     double *least) {
  const double part = clamp(dot(offset, along) / norm2(along), 0, 1);
  const double distance2 = norm2(add_scaled(offset, -part, along));
  if (!(distance2 < *least)) return;
  *least = distance2;
  foot->s = along_s ? part : other, foot->t = along_s ? other : part;
}

// Gauss and Newton's steps from the centre, of which a parallelogram needs one.
INLINE Tangent closest_on_quad(Vec3 offset, FacetShape q) {
  Foot foot = {0.5, 0.5, true};
  for (int i = 0; i < 4; i++) {
    const Tangent at = tangent_at(offset, q, foot.s, foot.t);
    const double ee = norm2(at.e), ef = dot(at.e, at.f), ff = norm2(at.f);
    const double pe = dot(at.offset, at.e), pf = dot(at.offset, at.f);
    const double per_area2 = 1 / (ee * ff - ef * ef);
    const double s = foot.s + per_area2 * (ff * pe - ef * pf),
                 t = foot.t + per_area2 * (ee * pf - ef * pe);
    const Foot next = {clamp(s, 0, 1), clamp(t, 0, 1), s >= 0 && s <= 1 && t >= 0 && t <= 1};
    const double moved = fabs(next.s - foot.s) + fabs(next.t - foot.t);
    foot = next;
    if (!(square(moved) * norm2(q.twist) > 1e-6 * rmin(ee, ff))) break;
  }
  if (!foot.inside) {
    double least = INFINITY;
    try_side(offset, q.e, true, 0, &foot, &least);
    try_side(offset, q.f, false, 0, &foot, &least);
    try_side(sub(offset, q.f), add(q.e, q.twist), true, 1, &foot, &least);
    try_side(sub(offset, q.e), add(q.f, q.twist), false, 1, &foot, &least);
  }
  return tangent_at(offset, q, foot.s, foot.t);
}

// The offset is the point's from the first corner.
INLINE Tangent closest_on_facet(Vec3 offset, FacetShape q) {
  if (q.is_quad) return closest_on_quad(offset, q);
  const Tangent flat = {from_triangle(offset, q.e, q.f), offset, q.e, q.f, 0, 0, 0, 0};
  return flat;
}

// To the point from a plane that has all of the facet behind it.
INLINE Vec3 from_facet_hull(Vec3 offset, FacetShape q) {
  const Vec3 apart = closest_on_facet(offset, q).apart;
  if (!q.is_quad) return apart;
  const double furthest =
      rmax(rmax(dot(q.e, apart), dot(q.f, apart)), rmax(dot(far_corner(q), apart), 0));
  const double clearance = dot(offset, apart) - furthest;
  return clearance > 0 ? scale(clearance / norm2(apart), apart) : zero3();
}

// A quadrilateral's shape function for a corner is the product of these in s and in t.
INLINE double quad_weight(bool high, double s) { return high ? s : 1 - s; }
INLINE bool is_high_in_s(int corner) { return corner == 1 || corner == 2; }
INLINE bool is_high_in_t(int corner) { return corner >= 2; }

INLINE double quad_slope_in_s(int corner, double t) {
  return (is_high_in_s(corner) ? 1 : -1) * quad_weight(is_high_in_t(corner), t);
}

INLINE double quad_slope_in_t(int corner, double s) {
  return (is_high_in_t(corner) ? 1 : -1) * quad_weight(is_high_in_s(corner), s);
}

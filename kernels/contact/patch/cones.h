// Cones of normals, by which the search passes over a surface's own neighbourhood. Two parts of one
// piece can touch only if some of their normals are opposed.
#pragma once

#include "anchors.h"

INLINE Vec3 cone_axis(Cone c) { return vec3(c.axis[0], c.axis[1], c.axis[2]); }

INLINE Cone cone_about(Vec3 axis, double angle) {
  Cone c = {{(float)axis.x, (float)axis.y, (float)axis.z}, (float)(angle < PI ? angle : PI)};
  return c;
}

INLINE Cone any_direction(void) { return cone_about(zero3(), PI); }

// The angle about `axis` that holds a cone, by acos c ≤ π/2 √(1 - c) for c ≥ 0.
INLINE double angle_around(Vec3 axis, Cone c) {
  double cosine = dot(axis, cone_axis(c));
  return cosine > 0 ? c.angle + PI / 2 * sqrt(rmax(1 - cosine, 0)) : PI;
}

// A facet tilts by what its corners move across it, over its least height. The cone allows for all
// of their paths, for one of them straying as far as it may, and for a quadrilateral's twist.
DEVICE Cone facet_cone(const World *w, const Facet *facet) {
  const FacetShape q = SHAPE_OF(w, facet, present_position);
  const Vec3 e = add_scaled(q.e, 0.5, q.twist), f = add_scaled(q.f, 0.5, q.twist),
             area = cross(e, f);
  const double per_area = 1 / norm(area);
  const double longest = sqrt(rmax(rmax(norm2(e), norm2(f)), norm2(sub(e, f)) * !q.is_quad));
  const Vec3 normal = scale(per_area, area);
  const Anchor *first = &w->patches.anchor[facet->corner[0]];
  double until = first->until, radius = first->radius, rate = 0;
  UNROLL
  for (int c = 1; c < 4; c++) {
    const Anchor *a = &w->patches.anchor[facet->corner[c]];
    until = rmin(until, a->until), radius = rmax(radius, a->radius);
    rate = rmax(rate, fabs(dot(sub(a->velocity, first->velocity), normal)));
  }
  const double lift = radius + (until < INFINITY ? (until - w->state.clock->time) * rate : 0);
  if (!q.is_quad) return cone_about(normal, lift * longest * per_area);
  const double twist = fabs(dot(q.twist, normal)) * (norm(e) + norm(f)) / 0.6; // see tangent_at
  return cone_about(normal, (sqrt(2.) * lift * longest + twist) * per_area);
}

DEVICE Cone edge_cone(const World *w, const Facet *own, int32_t wing) {
  if (wing < 0) return any_direction();
  const Cone left = facet_cone(w, own), right = facet_cone(w, linked_facet(w, wing));
  Vec3 axis = unit(add(cone_axis(left), cone_axis(right)));
  return cone_about(axis, rmax(angle_around(axis, left), angle_around(axis, right)));
}

// Of the facets at a particle, whose own cones are known. A free one faces every way.
DEVICE Cone particle_cone(const World *w, int32_t particle) {
  const Outline *outline = w->patches.outline;
  Vec3 sum = zero3();
  FOR_FACETS_AT (w, particle, link)
    if (linked_facet(w, link)->status == FACET_LIVE)
      sum = add(sum, cone_axis(outline[(link - 1) | WHOLE_FACET].normals));
  Vec3 axis = unit(sum);
  double angle = norm2(axis) > 0 ? 0 : PI;
  FOR_FACETS_AT (w, particle, link)
    if (linked_facet(w, link)->status == FACET_LIVE)
      angle = rmax(angle, angle_around(axis, outline[(link - 1) | WHOLE_FACET].normals));
  return cone_about(axis, angle);
}

// Whether no direction in one cone is as far as `angle` from one in the other. The polynomial is
// never below the cosine.
INLINE bool are_within(Cone a, Cone b, float angle) {
  float left = angle - a.angle - b.angle, left2 = left * left;
  float cosine = a.axis[0] * b.axis[0] + a.axis[1] * b.axis[1] + a.axis[2] * b.axis[2];
  return (left > 0) & (cosine > 1 + left2 * (left2 * (1.F / 24) - 0.5F));
}

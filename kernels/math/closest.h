// Closest points between a point and a triangle, and between two lines or segments.
#pragma once

#include "vec3.h"

// These take a triangle as its edges e and f from one corner, and a point as its offset from there.

// Points to the side from which e turns anticlockwise into f.
INLINE Vec3 triangle_normal(Vec3 e, Vec3 f) { return unit(cross(e, f)); }

// The s and t for which s e + t f is closest to a point, given its dot products with e and f.
typedef struct {
  double s, t;
  bool inside; // the closest point of the whole plane lies in the triangle
} Foot;

// If the foot in the plane is outside, the closest point is on one of the three sides. All three
// are tried, since a branch on which it is would be mispredicted.
INLINE Foot closest_in_triangle(Vec3 offset, Vec3 e, Vec3 f) {
  double ee = dot(e, e), ef = dot(e, f), ff = dot(f, f), pe = dot(offset, e), pf = dot(offset, f);
  double area2 = ee * ff - ef * ef, s = ff * pe - ef * pf, t = ee * pf - ef * pe;
  if ((s >= 0) & (t >= 0) & (s + t <= area2) & (area2 > 0)) {
    Foot foot = {s / area2, t / area2, true};
    return foot;
  }
  // Each gain is the squared distance from the side's closest point, less that from the corner.
  double gg = ee + ff - 2 * ef, pg = pf - pe - ef + ee;
  double on_e = clamp(pe / ee, 0, 1), gain_e = on_e * (on_e * ee - 2 * pe);
  double on_f = clamp(pf / ff, 0, 1), gain_f = on_f * (on_f * ff - 2 * pf);
  double on_g = clamp(pg / gg, 0, 1), gain_g = on_g * (on_g * gg - 2 * pg) + ee - 2 * pe;
  bool across = gain_g < rmin(gain_e, gain_f), along_e = gain_e < gain_f;
  Foot foot = {across ? 1 - on_g : along_e ? on_e : 0, across ? on_g : along_e ? 0 : on_f, false};
  return foot;
}

// From the foot to the point.
INLINE Vec3 from_foot(Vec3 offset, Vec3 e, Vec3 f, Foot foot) {
  return add_scaled(add_scaled(offset, -foot.s, e), -foot.t, f);
}

INLINE Vec3 from_triangle(Vec3 offset, Vec3 e, Vec3 f) {
  return from_foot(offset, e, f, closest_in_triangle(offset, e, f));
}

// For the line along e that starts `offset` from the line along f: the closest points are at s e
// and t f. They are `inside` if both are on the segments. Lines whose angle has a squared sine
// below `parallel` have none.
INLINE Foot closest_on_lines(Vec3 offset, Vec3 e, Vec3 f, double parallel) {
  double ee = dot(e, e), ef = dot(e, f), ff = dot(f, f), pe = dot(offset, e), pf = dot(offset, f);
  double area2 = ee * ff - ef * ef;
  Foot foot = {-1, -1, false};
  if (!(area2 > parallel * ee * ff)) return foot;
  foot.s = (ef * pf - ff * pe) / area2;
  foot.t = (ee * pf - ef * pe) / area2;
  foot.inside = (foot.s >= 0) & (foot.s <= 1) & (foot.t >= 0) & (foot.t <= 1);
  return foot;
}

// The shortest way from the segment f to the segment e.
INLINE Vec3 between_segments(Vec3 offset, Vec3 e, Vec3 f) {
  double s = clamp(closest_on_lines(offset, e, f, 1e-14).s, 0, 1);
  double t = clamp(dot(add_scaled(offset, s, e), f) / dot(f, f), 0, 1);
  Vec3 from_f = add_scaled(offset, -t, f);
  return add_scaled(from_f, clamp(-dot(from_f, e) / dot(e, e), 0, 1), e);
}

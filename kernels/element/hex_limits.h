// Fails those of a thread's hexes in which bending has taken a face or a free edge to one of the
// material's limits.
#ifndef HEX_LIMITS_H
#define HEX_LIMITS_H

#include "failure_limits.h"
#include "hourglass_moments.h"

enum { LIMIT_POINTS = FACE_ROWS + 8 }; // the faces, and then the corners

DEVICE bool any_lane_counts(const Elements *e, int point) {
  return point < FACE_ROWS ? lanes_bending(e, bits_counting(point)) : lanes_with_free_edges(e);
}

// The middle of a face that counts, or where free faces meet. It is the centre if there are none.
DEVICE Vec3 limit_point(const Elements *e, int lane, int point) {
  const uint32_t bending = e->hex.bending[lane];
  const bool is_face = point < FACE_ROWS;
  return towards_corner(is_face ? counted_faces(bending) & 1U << point : free_faces(bending),
                        is_face ? (point < 3 ? 7 : 0) : point - FACE_ROWS);
}

// Two free faces bear no shear where they meet.
INLINE Hourglass strain_for(int point, Hourglass h) {
  const Real kept = point < FACE_ROWS ? 1 : 0;
  h.bends.x.z *= kept, h.bends.y.z *= kept, h.bends.z.z *= kept;
  return h;
}

STAGE void fail_faces_by_strain(const Elements *restrict e, const HexStages *restrict s) {
  PackedHourglass whole = s->strain;
  if (dissipates(e->material))
    FOR_LANES (lane) {
      Hourglass strain = get_Hourglass(&whole, lane);
      strain.bends = mat_add(strain.bends, state_matrix(e->hex.plastic_bending + lane));
      set_Hourglass(&whole, lane, strain);
    }
  for (int point = 0; point < LIMIT_POINTS; point++) {
    if (!any_lane_counts(e, point)) continue;
    PackedMat3 edges;
    FOR_LANES (lane)
      set_Mat3(&edges, lane,
               edges_at(get_Mat3(&s->edges, lane), plates_at(e, lane),
                        strain_for(point, get_Hourglass(&whole, lane)),
                        limit_point(e, lane, point)));
    fail_by_strain(e, &edges);
  }
}

STAGE void fail_faces_by_stress(const Elements *restrict e, const HexStages *restrict s) {
  PackedReal strength;
  PackedSym3 centre, stress;
  find_cauchy_stress(&s->edges, &s->response, &s->centre.pressure, &centre);
  for (int lane = 0; lane < WIDTH; lane++)
    set_Real(&strength, lane,
             outer_strength(e->material, e->knots, e->units, e->state, e->hex, lane,
                            von_mises(get_Sym3(&centre, lane)),
                            greatest(plate_stresses2(plates_at(e, lane),
                                                     get_Hourglass(&s->strain, lane).bends))));
  for (int point = 0; point < LIMIT_POINTS; point++) {
    if (!any_lane_counts(e, point)) continue;
    FOR_LANES (lane)
      set_Sym3(&stress, lane,
               stress_at(get_Sym3(&centre, lane), get_Mat3(&s->edges, lane), plates_at(e, lane),
                         strain_for(point, get_Hourglass(&s->strain, lane)),
                         get_Real(&strength, lane), limit_point(e, lane, point)));
    fail_by_stress(e, &stress);
  }
}

DEVICE void fail_hexes_by_limits(const Elements *e, const HexStages *s) {
  fail_by_limits(e, &s->edges, &s->response, &s->centre.pressure);
  if (!(e->step > 0) || !shows_bending(e->material) || !lanes_bending(e, ~0U)) return;
  if (e->material->limits.principal_strain > 0) fail_faces_by_strain(e, s);
  if (has_stress_limits(e->material)) fail_faces_by_stress(e, s);
}

#endif

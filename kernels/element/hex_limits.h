// Fails those of a thread's hexes in which bending has taken a face to one of the material's
// limits.
#ifndef HEX_LIMITS_H
#define HEX_LIMITS_H

#include "failure_limits.h"
#include "hourglass_moments.h"

// The middle of a face, or the centre if that face does not count.
DEVICE Vec3 face_point(const Elements *e, int lane, int face) {
  return multiply3(scale(face < 3 ? 1 : -1, unit_axis(face % 3)),
                   bending_plates(e->hex.bending[lane]));
}

STAGE void fail_faces_by_strain(const Elements *restrict e, const HexStages *restrict s) {
  PackedHourglass whole = s->strain;
  if (dissipates(e->material))
    FOR_LANES (lane) {
      Hourglass strain = get_Hourglass(&whole, lane);
      strain.bends = mat_add(strain.bends, state_matrix(e->hex.plastic_bending + lane));
      set_Hourglass(&whole, lane, strain);
    }
  for (int face = 0; face < FACE_ROWS; face++) {
    if (!lanes_bending(e, 1U << face % 3)) continue;
    PackedMat3 edges;
    FOR_LANES (lane)
      set_Mat3(&edges, lane,
               edges_at(get_Mat3(&s->edges, lane), plates_at(e, lane), get_Hourglass(&whole, lane),
                        face_point(e, lane, face)));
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
  for (int face = 0; face < FACE_ROWS; face++) {
    if (!lanes_bending(e, 1U << face % 3)) continue;
    FOR_LANES (lane)
      set_Sym3(&stress, lane,
               stress_at(get_Sym3(&centre, lane), get_Mat3(&s->edges, lane), plates_at(e, lane),
                         get_Hourglass(&s->strain, lane), get_Real(&strength, lane),
                         face_point(e, lane, face)));
    fail_by_stress(e, &stress);
  }
}

DEVICE void fail_hexes_by_limits(const Elements *e, const HexStages *s) {
  fail_by_limits(e, &s->edges, &s->response, &s->centre.pressure);
  if (!(e->step > 0) || !shows_bending(e->material) || !lanes_bending(e, ANY_AXIS)) return;
  if (e->material->limits.principal_strain > 0) fail_faces_by_strain(e, s);
  if (has_stress_limits(e->material)) fail_faces_by_stress(e, s);
}

#endif

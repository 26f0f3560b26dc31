// Fails those of a thread's hexes in which bending has taken a face or a free edge to one of the
// material's limits.
#ifndef HEX_LIMITS_H
#define HEX_LIMITS_H

#include "failure_limits.h"
#include "hourglass_moments.h"

// A bit for each face that any lane counts, and then one for each corner that any tells apart.
DEVICE uint32_t counted_points(const Elements *e) {
  uint32_t points = 0, both = 0;
  for (int lane = 0; lane < WIDTH; lane++) {
    const uint32_t bending = is_dead(e, lane) ? 0 : e->hex.bending[lane];
    points |= counted_faces(bending) | (has_free_edge(bending) ? 1U << FACE_ROWS : 0);
    both |= has_free_edge(bending) ? free_both_ways(free_faces(bending)) : 0;
  }
  for (uint32_t corner = both; corner; corner = (corner - 1) & both)
    points |= 1U << (FACE_ROWS + corner);
  return points;
}

// The middle of a face that counts, or where free faces meet. It is the centre if there are none.
DEVICE Vec3 limit_point(const Elements *e, int lane, int point) {
  const uint32_t bending = e->hex.bending[lane];
  return towards_corner(point < FACE_ROWS ? counted_faces(bending) & 1U << point
                                          : free_faces(bending),
                        (uint32_t)(point - FACE_ROWS));
}

// Two free faces bear no shear where they meet.
INLINE Hourglass strain_for(int point, Hourglass h) {
  const Real kept = point < FACE_ROWS ? 1 : 0;
  h.bends.x.z *= kept, h.bends.y.z *= kept, h.bends.z.z *= kept;
  return h;
}

// Bounds the norm of the tensor at any point, given the squares of hourglass_at's `shear`.
INLINE Real hourglass_bound(Hourglass h, Vec3 shear2) {
  const Mat3 m = transpose(h.bends);
  const Vec3 normal2 = add(multiply3(m.x, m.x), multiply3(m.y, m.y));
  return sum_of(root3(add_scaled(normal2, 2, multiply3(shear2, multiply3(m.z, m.z))))) +
         sqrt(3 * norm2(h.warp));
}

// These two spare most packs the points.
STAGE bool may_reach_strain(const Elements *restrict e, const HexStages *restrict s,
                            const PackedHourglass *restrict strain) {
  const Real limit = exponential(2 * (Real)e->material->limits.principal_strain);
  PackedReal near;
  FOR_LANES (lane) {
    const Real more =
        hourglass_bound(get_Hourglass(strain, lane), scale((Real)0.25, plates_at(e, lane).shear));
    const Sym3 b = left_cauchy_green(get_Mat3(&s->edges, lane), first_metric_at(e, lane));
    set_Real(&near, lane, reaches(b, limit / square(1 + more)) ? 1 : 0);
  }
  return any_alive_above(e, &near);
}

// No measure of a stress that has a limit is above √(3/2) times its norm.
STAGE bool may_reach_stress(const Elements *restrict e, const HexStages *restrict s,
                            const PackedSym3 *restrict centre) {
  const FailureLimits *l = &e->material->limits;
  const Real least =
      rmin(rmin(limit_in_units(e, l->principal_stress), limit_in_units(e, l->von_mises)),
           rmin(limit_in_units(e, l->pressure), limit_in_units(e, l->tension)));
  PackedReal excess;
  FOR_LANES (lane) {
    const Plates p = plates_at(e, lane);
    const Mat3 stress = full(get_Sym3(centre, lane));
    const Real more =
        hourglass_bound(hourglass_stress(p, get_Hourglass(&s->strain, lane)), reciprocals(p.shear));
    set_Real(&excess, lane, (Real)1.225 * (sqrt(mat_dot(stress, stress)) + more) - least);
  }
  return any_alive_above(e, &excess);
}

STAGE void fail_faces_by_strain(const Elements *restrict e, const HexStages *restrict s) {
  PackedHourglass whole = s->strain;
  if (dissipates(e->material))
    FOR_LANES (lane) {
      Hourglass strain = get_Hourglass(&whole, lane);
      strain.bends = mat_add(strain.bends, state_matrix(e->hex.plastic_bending + lane));
      set_Hourglass(&whole, lane, strain);
    }
  if (!may_reach_strain(e, s, &whole)) return;
  for (uint32_t points = counted_points(e); points; points &= points - 1) {
    const int point = lowest_bit(points);
    REREAD();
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
  if (!may_reach_stress(e, s, &centre)) return;
  for (int lane = 0; lane < WIDTH; lane++)
    set_Real(&strength, lane,
             outer_strength(e->material, e->knots, e->units, e->state, e->hex, lane,
                            von_mises(get_Sym3(&centre, lane)),
                            greatest(plate_stresses2(plates_at(e, lane),
                                                     get_Hourglass(&s->strain, lane).bends))));
  for (uint32_t points = counted_points(e); points; points &= points - 1) {
    const int point = lowest_bit(points);
    REREAD();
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

// How the hourglass modes of a thread's hexes yield where they bend no wall: freely along the
// centre's flow, by as much as that flows, and otherwise at the fully plastic moment. They only
// steady the mesh there, so they neither harden nor harm the material. bending.h has the rest.
#ifndef HOURGLASS_YIELD_H
#define HOURGLASS_YIELD_H

#include "hourglass_moments.h"

DEVICE Real yield_at(const Elements *e, const HexStages *s, int lane) {
  return (Real)(e->state.yield[lane] * e->units->per_stress) * get_Real(&s->centre.integrity, lane);
}

// The centre's flow goes along its deviator, at 3/2 of that over its von Mises norm.
STAGE void find_direction(const Elements *restrict e, const HexStages *restrict s,
                          PackedMat3 *restrict direction) {
  FOR_LANES (lane) {
    const Distortion d = get_Distortion(&s->centre.distortion, lane);
    const Geometry g = get_Geometry(&s->centre.geometry, lane);
    const Mat3 n =
        mat_mul(transpose(g.areas), mat_mul(full(d.deviator), get_Mat3(&s->edges, lane)));
    const Real size = (Real)1.5 * g.inverse_determinant / (d.size + (Real)1e-18);
    set_Mat3(direction, lane, mat_scale(size, in_plates(plates_at(e, lane), n)));
  }
}

STAGE void follow_centre(const Elements *restrict e, const HexStages *restrict s,
                         PackedHourglass *restrict strain) {
  PackedMat3 direction;
  find_direction(e, s, &direction);
  FOR_LANES (lane) {
    const Mat3 n = get_Mat3(&direction, lane);
    const Hourglass trial = get_Hourglass(strain, lane);
    const Real kept = get_Real(&s->centre.kept, lane);
    const Vec3 slips = free_slips(aligned_with(plates_at(e, lane), n, trial.bends),
                                  get_Real(&s->centre.increment, lane));
    set_Hourglass(strain, lane, hourglass_scale(kept, slipped(trial, slips, n)));
  }
}

STAGE bool exceeds_moments(const Elements *restrict e, const HexStages *restrict s,
                           const PackedHourglass *restrict strain) {
  PackedReal excess;
  FOR_LANES (lane)
    set_Real(
        &excess, lane,
        hourglass_excess(plates_at(e, lane), get_Hourglass(strain, lane), 0, yield_at(e, s, lane)));
  return any_alive_above(e, &excess);
}

// `flowed` says whether any lane's centre has flowed in this step.
STAGE void yield_in_hourglass(const Elements *restrict e, HexStages *restrict s, bool flowed) {
  PackedHourglass strain = s->strain;
  PackedReal work;
  if (flowed) follow_centre(e, s, &strain);
  const bool exceeds = exceeds_moments(e, s, &strain);
  if (exceeds)
    FOR_LANES (lane)
      set_Hourglass(
          &strain, lane,
          limit_hourglass(plates_at(e, lane), get_Hourglass(&strain, lane), yield_at(e, s, lane)));
  if (!flowed && !exceeds) return;
  FOR_LANES (lane)
    set_Hourglass(&strain, lane,
                  hourglass_sub(get_Hourglass(&s->strain, lane), get_Hourglass(&strain, lane)));
  lose_strain(e, s, &strain, &work);
}

STAGE void let_hourglass_creep(const Elements *restrict e, HexStages *restrict s, Real kept) {
  PackedHourglass lost;
  PackedReal work;
  FOR_LANES (lane)
    set_Hourglass(&lost, lane, hourglass_scale(1 - kept, get_Hourglass(&s->strain, lane)));
  lose_strain(e, s, &lost, &work);
}

#endif

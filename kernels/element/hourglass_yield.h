// How the hourglass modes of a thread's hexes yield where they bend no wall: freely along the
// centre's flow, by as much as that flows, and otherwise at the fully plastic moment. They do not
// harden the material there, and harm it only at a free surface. bending.h has the rest.
#ifndef HOURGLASS_YIELD_H
#define HOURGLASS_YIELD_H

#include "hourglass_moments.h"

PACKED(Vec3)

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

// `rise` is how much more than the centre the faces at ξ, η, ζ = 1 flow.
STAGE void follow_centre(const Elements *restrict e, const HexStages *restrict s,
                         PackedHourglass *restrict strain, PackedVec3 *restrict rise) {
  PackedMat3 direction;
  find_direction(e, s, &direction);
  FOR_LANES (lane) {
    const Mat3 n = get_Mat3(&direction, lane);
    const Hourglass trial = get_Hourglass(strain, lane);
    const Real kept = get_Real(&s->centre.kept, lane);
    const Vec3 slips = free_slips(aligned_with(plates_at(e, lane), n, trial.bends),
                                  get_Real(&s->centre.increment, lane));
    set_Hourglass(strain, lane, hourglass_scale(kept, slipped(trial, slips, n)));
    set_Vec3(rise, lane, multiply3(slips, plastic_dots(plates_at(e, lane), n, n)));
  }
}

// Adds what the free faces of a hex gain from a gradient across it. Where they meet, gains add up.
DEVICE void add_rise(double *lane, uint32_t bending, Vec3 rise) {
  Real sum = 0;
  for (uint32_t faces = free_faces(bending); faces; faces &= faces - 1) {
    const int face = lowest_bit(faces);
    const Real gain = face < 3 ? component(rise, face) : -component(rise, face - 3);
    lane[face * PACK] += gain;
    sum += gain;
  }
  if (has_free_edge(bending)) lane[EDGE_ROW * PACK] += sum;
}

// A thick body's free faces wear by the gradient of the flow, and their damage for each strain is
// the centre's. Few lanes have such faces, so they are taken one at a time.
STAGE void wear_surface(const Elements *restrict e, const HexStages *restrict s,
                        const PackedVec3 *restrict rises) {
  const Material *m = e->material;
  for (uint32_t lanes = lanes_bending(e, ~0U); lanes; lanes &= lanes - 1) {
    const int lane = lowest_bit(lanes);
    if (!(get_Real(&s->centre.increment, lane) > 0 && e->state.strain[lane] > 0)) continue;
    const Vec3 rise = get_Vec3(rises, lane);
    add_rise(e->hex.face_strain + lane, e->hex.bending[lane], rise);
    if (fractures(m))
      add_rise(e->hex.face_damage + lane, e->hex.bending[lane],
               scale((Real)(e->state.damage[lane] / e->state.strain[lane]), rise));
    if (hex_wear(m, e->state, e->hex, lane) < 1) continue;
    if (softens(m))
      soften_lane(e, &s->centre, lane, true, 0, 0);
    else
      e->state.failed[lane] = true;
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
  if (flowed) {
    PackedVec3 rise;
    follow_centre(e, s, &strain, &rise);
    if (has_damage(e->material)) wear_surface(e, s, &rise);
  }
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

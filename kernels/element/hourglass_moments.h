// From the modes of a thread's hexes to the moments that resist their bends and warps.
#ifndef HOURGLASS_MOMENTS_H
#define HOURGLASS_MOMENTS_H

#include "hex_pressure.h"

PACKED(Hourglass)

typedef struct {
  Stages centre;
  PackedMat3 edges;
  PackedResponse response;         // of the centre, without its pressure
  PackedHourglass present, strain; // the latter ends as the moments
  PackedHexVolume volumes;
  PackedReal j;
} HexStages;

DEVICE Mat3 dual_at(const Elements *e, const HexStages *s, int lane) {
  return dual_edges(averaging_at(e->hex_shape, lane).scale,
                    get_Geometry(&s->centre.geometry, lane));
}

DEVICE Plates plates_at(const Elements *e, int lane) {
  return plates_of(shape_at(e->shape, lane).metric, (Real)e->units->poisson);
}

STAGE void measure_hourglass(const Elements *restrict e, const PackedModes *restrict modes,
                             HexStages *restrict s) {
  FOR_LANES (lane) {
    const Modes m = get_Modes(modes, lane);
    set_Hourglass(&s->present, lane, amplitudes(dual_at(e, s, lane), m.bends, m.warp));
  }
  FOR_LANES (lane)
    set_Hourglass(
        &s->strain, lane,
        hourglass_strain(plates_at(e, lane), hourglass_sub(get_Hourglass(&s->present, lane),
                                                           relaxed_at(e->hex_shape, lane))));
}

DEVICE Real yield_at(const Elements *e, const HexStages *s, int lane) {
  return (Real)(e->state.yield[lane] * e->units->per_stress) * get_Real(&s->centre.integrity, lane);
}

// The centre's flow goes along its deviator, at 3/2 of that over its von Mises norm.
STAGE void follow_flow(const Elements *restrict e, const HexStages *restrict s,
                       PackedHourglass *restrict strain) {
  PackedMat3 direction;
  FOR_LANES (lane) {
    const Distortion d = get_Distortion(&s->centre.distortion, lane);
    const Geometry g = get_Geometry(&s->centre.geometry, lane);
    const Mat3 n =
        mat_mul(transpose(g.areas), mat_mul(full(d.deviator), get_Mat3(&s->edges, lane)));
    const Real size = (Real)1.5 * g.inverse_determinant / (d.size + (Real)1e-30);
    set_Mat3(&direction, lane, mat_scale(size, in_plates(plates_at(e, lane), n)));
  }
  FOR_LANES (lane) {
    const CentreFlow f = {get_Real(&s->centre.increment, lane), get_Real(&s->centre.kept, lane)};
    set_Hourglass(strain, lane,
                  relax_hourglass(plates_at(e, lane), get_Hourglass(strain, lane),
                                  get_Mat3(&direction, lane), f));
  }
}

STAGE bool exceeds_limits(const Elements *restrict e, const HexStages *restrict s,
                          const PackedHourglass *restrict strain) {
  PackedReal excess;
  FOR_LANES (lane)
    set_Real(
        &excess, lane,
        hourglass_excess(plates_at(e, lane), get_Hourglass(strain, lane), yield_at(e, s, lane)));
  return any_alive_above(e, &excess);
}

// What a lane loses of its strain becomes part of its relaxed shape.
STAGE void keep_strain(const Elements *restrict e, const PackedHourglass *restrict strain,
                       HexStages *restrict s) {
  const Hourglass none = ZERO;
  PackedHourglass lost;
  PackedReal work;
  FOR_LANES (lane) {
    const Hourglass now = get_Hourglass(strain, lane);
    const Hourglass change = hourglass_sub(get_Hourglass(&s->strain, lane), now);
    set_Real(&work, lane, hourglass_work(hourglass_stress(plates_at(e, lane), now), change));
    set_Hourglass(&lost, lane, change);
    set_Hourglass(&s->strain, lane, now);
  }
  FOR_DEAD_LANES (lane, e) {
    set_Hourglass(&lost, (int)lane, none);
    set_Real(&work, (int)lane, 0);
  }
  FOR_LANES (lane) {
    const Hourglass old = relaxed_at(e->hex_shape, lane);
    const Hourglass change = amplitudes_of_strain(plates_at(e, lane), get_Hourglass(&lost, lane));
    const Hourglass relaxed = {mat_add(old.bends, change.bends), add(old.warp, change.warp)};
    store_relaxed(e->hex_shape, lane, relaxed);
  }
  const double unit = e->units->energy;
  double *dissipated = e->hex.hourglass_work;
  FOR_LANES (lane)
    dissipated[lane] += unit * (shape_at(e->shape, lane).volume * get_Real(&work, lane));
}

STAGE void yield_in_hourglass(const Elements *restrict e, HexStages *restrict s, bool flowed) {
  PackedHourglass strain = s->strain;
  if (flowed) follow_flow(e, s, &strain);
  const bool exceeds = exceeds_limits(e, s, &strain);
  if (exceeds)
    FOR_LANES (lane)
      set_Hourglass(
          &strain, lane,
          limit_hourglass(plates_at(e, lane), get_Hourglass(&strain, lane), yield_at(e, s, lane)));
  if (flowed || exceeds) keep_strain(e, &strain, s);
}

STAGE void let_hourglass_creep(const Elements *restrict e, HexStages *restrict s, Real kept) {
  PackedHourglass strain;
  FOR_LANES (lane) {
    const Hourglass old = get_Hourglass(&s->strain, lane);
    const Hourglass now = {mat_scale(kept, old.bends), scale(kept, old.warp)};
    set_Hourglass(&strain, lane, now);
  }
  keep_strain(e, &strain, s);
}

STAGE void find_moments(const Elements *restrict e, HexStages *restrict s,
                        PackedReal *restrict energy) {
  FOR_LANES (lane) {
    const Plates p = plates_at(e, lane);
    const Real volume = shape_at(e->shape, lane).volume;
    const Hourglass strain = get_Hourglass(&s->strain, lane), stress = hourglass_stress(p, strain);
    set_Hourglass(&s->strain, lane, hourglass_moments(p, volume, stress));
    set_Real(energy, lane, volume / 2 * hourglass_work(stress, strain));
  }
}

// Each test is dearer than the one before, and fewer packs come to it.
STAGE void resist_inversion(const Elements *restrict e, HexStages *restrict s,
                            PackedReal *restrict energy) {
  const Real *least = &e->hex_shape[JACOBIAN_ROW * PACK];
  PackedReal lack;
  FOR_LANES (lane)
    set_Real(&lack, lane,
             least[lane] - jacobian_bound(averaging_at(e->hex_shape, lane),
                                          get_Hourglass(&s->present, lane)));
  if (!any_alive_above(e, &lack)) return;
  FOR_LANES (lane)
    set_Real(&lack, lane,
             least[lane] - least_jacobian(averaging_at(e->hex_shape, lane),
                                          get_Hourglass(&s->present, lane), 1));
  if (!any_alive_above(e, &lack)) return;
  for (int corner = 0; corner < 8; corner++)
    FOR_LANES (lane) {
      const Resistance sum = {get_Hourglass(&s->strain, lane), get_Real(energy, lane)};
      const Resistance r = add_corner(
          sum, averaging_at(e->hex_shape, lane), get_Hourglass(&s->present, lane), corner,
          get_Real(&lack, lane) > 0 ? least[lane] : -1, shape_at(e->shape, lane).volume);
      set_Hourglass(&s->strain, lane, r.moments);
      set_Real(energy, lane, r.energy);
    }
}

#endif

// From the modes of a thread's hexes to the moments that resist their bends and warps.
#ifndef HOURGLASS_MOMENTS_H
#define HOURGLASS_MOMENTS_H

#include "hex_faces.h"
#include "hex_pressure.h"

PACKED(Hourglass)
PACKED(HourglassWork)

typedef struct {
  Stages centre;
  PackedHexStretch stretch; // as the centre's is
  PackedMat3 edges;
  PackedResponse response;         // of the centre, without its pressure
  PackedHourglass present, strain; // the latter ends as the moments
  PackedHexVolume volumes;
  PackedReal dilation; // of the exact volume, without its voids
} HexStages;

DEVICE Mat3 dual_at(const Elements *e, const HexStages *s, int lane) {
  return dual_edges(averaging_at(e->hex_shape, lane).scale,
                    get_Geometry(&s->centre.geometry, lane));
}

DEVICE Plates plates_at(const Elements *e, int lane) {
  return plates_of(shape_at(e->shape, lane).metric, (Real)e->units->poisson);
}

// A bit for each live lane that has any of these bits of Model.bending.
DEVICE uint32_t lanes_bending(const Elements *e, uint32_t bits) {
  uint32_t lanes = 0;
  UNROLL
  for (int lane = 0; lane < WIDTH; lane++) lanes |= e->hex.bending[lane] & bits ? 1U << lane : 0;
  return lanes & ~e->dead;
}

DEVICE uint32_t lanes_with_free_edges(const Elements *e) {
  uint32_t lanes = 0;
  UNROLL
  for (int lane = 0; lane < WIDTH; lane++)
    lanes |= has_free_edge(e->hex.bending[lane]) ? 1U << lane : 0;
  return lanes & ~e->dead;
}

DEVICE void find_amplitudes(const Elements *e, const PackedModes *modes, HexStages *s) {
  FOR_LANES (lane) {
    const Modes m = get_Modes(modes, lane);
    set_Hourglass(&s->present, lane, amplitudes(dual_at(e, s, lane), m.bends, m.warp));
  }
}

STAGE void measure_hourglass(const Elements *restrict e, const PackedModes *restrict modes,
                             HexStages *restrict s) {
#ifdef SINGLE
  (void)modes;
  FOR_LANES (lane) {
    const Hourglass change = get_HexStretch(&s->stretch, lane).amplitudes;
    set_Hourglass(&s->present, lane, hourglass_add(relaxed_at(e->hex_shape, lane), change));
    set_Hourglass(&s->strain, lane, hourglass_strain(plates_at(e, lane), change));
  }
#else
  find_amplitudes(e, modes, s);
  FOR_LANES (lane)
    set_Hourglass(
        &s->strain, lane,
        hourglass_strain(plates_at(e, lane), hourglass_sub(get_Hourglass(&s->present, lane),
                                                           relaxed_at(e->hex_shape, lane))));
#endif
}

// What a lane loses of its strain becomes part of its relaxed shape. Gives the work per volume.
STAGE void lose_strain(const Elements *restrict e, HexStages *restrict s,
                       PackedHourglass *restrict lost, PackedReal *restrict work) {
  const Hourglass none = ZERO;
  PackedHourglassWork parts;
  FOR_DEAD_LANES (lane, e) set_Hourglass(lost, (int)lane, none);
  FOR_LANES (lane) {
    const Hourglass change = get_Hourglass(lost, lane);
    const Hourglass now = hourglass_sub(get_Hourglass(&s->strain, lane), change);
    set_HourglassWork(
        &parts, lane,
        hourglass_work(hourglass_stress(plates_at(e, lane), now), change, e->hex.bending[lane]));
    set_Hourglass(&s->strain, lane, now);
  }
  const HourglassWork idle = ZERO;
  FOR_DEAD_LANES (lane, e) set_HourglassWork(&parts, (int)lane, idle);
  FOR_LANES (lane) {
    const Hourglass old = relaxed_at(e->hex_shape, lane);
    const Hourglass change = amplitudes_of_strain(plates_at(e, lane), get_Hourglass(lost, lane));
    store_relaxed(e->hex_shape, lane, hourglass_add(old, change));
  }
  const double unit = e->units->energy;
  double *plastic = e->state.dissipated, *spurious = e->hex.hourglass_work;
  FOR_LANES (lane) {
    const HourglassWork w = get_HourglassWork(&parts, lane);
    const Real volume = shape_at(e->shape, lane).volume;
    plastic[lane] += unit * (volume * w.bending);
    spurious[lane] += unit * (volume * w.spurious);
    set_Real(work, lane, w.bending + w.spurious);
  }
  double *total = e->hex.plastic_bending;
  if (!e->general || !total) return;
  FOR_LANES (lane) {
    const Mat3 change = get_Hourglass(lost, lane).bends;
    add_to_state(total + lane, 0, change.x);
    add_to_state(total + lane, 3, change.y);
    add_to_state(total + lane, 6, change.z);
  }
}

// Adds the energy of a wall's bending to the centre's, and gives the rest apart.
STAGE void add_hourglass_energy(const Elements *restrict e, const HexStages *restrict s,
                                PackedReal *restrict energy, PackedReal *restrict spurious) {
  FOR_LANES (lane) {
    const Real half = shape_at(e->shape, lane).volume / 2;
    const Hourglass strain = get_Hourglass(&s->strain, lane);
    const HourglassWork w =
        hourglass_work(hourglass_stress(plates_at(e, lane), strain), strain, e->hex.bending[lane]);
    set_Real(energy, lane, get_Real(energy, lane) + half * w.bending);
    set_Real(spurious, lane, half * w.spurious);
  }
}

STAGE void find_moments(const Elements *restrict e, HexStages *restrict s) {
  FOR_LANES (lane) {
    const Plates p = plates_at(e, lane);
    set_Hourglass(&s->strain, lane,
                  hourglass_moments(p, shape_at(e->shape, lane).volume,
                                    hourglass_stress(p, get_Hourglass(&s->strain, lane))));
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

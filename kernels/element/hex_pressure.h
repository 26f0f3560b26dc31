// The pressures of a thread's hexes. A mesh has about one node to a hex, so each can keep its own
// volume without locking, and no pass has to find the pressure ahead of the forces.
#ifndef HEX_PRESSURE_H
#define HEX_PRESSURE_H

#include "flow.h"
#include "hex_shape.h"
#include "material/pressure.h"

// The exact volumes, in their body's units.
typedef struct {
  Real volume, gradient2;
} HexVolume;

PACKED(Modes)
PACKED(HexVolume)
PACKED(HexStretch)

STAGE void measure_volumes(const PackedModes *restrict modes, PackedHexVolume *restrict v) {
  FOR_LANES (lane) {
    const Modes m = get_Modes(modes, lane), gradient = volume_gradient(m);
    const Real volume = modes_dot(gradient, m) * (Real)(1. / 3); // it is cubic in the modes
    const HexVolume size = {volume, hex_gradient_norm2(gradient, volume)};
    set_HexVolume(v, lane, size);
  }
}

// J - 1, without the voids.
DEVICE void find_dilations(const Elements *restrict e, const PackedHexStretch *restrict s,
                           const PackedHexVolume *restrict v, PackedReal *restrict dilation) {
  const double per_cube = e->units->per_length * e->units->per_length * e->units->per_length;
#ifdef SINGLE
  (void)v;
  FOR_LANES (lane) set_Real(dilation, lane, get_HexStretch(s, lane).dilation);
#else
  (void)s;
  FOR_LANES (lane)
    set_Real(dilation, lane, get_HexVolume(v, lane).volume / shape_at(e->shape, lane).volume - 1);
#endif
  if (has_voids(e->material))
    FOR_LANES (lane)
      set_Real(dilation, lane,
               get_Real(dilation, lane) -
                   (Real)(per_cube * e->state.voids[lane]) / shape_at(e->shape, lane).volume);
}

// `other` is the rest of the internal energy, per rest volume and in the user's units.
DEVICE void compress_lanes(const Elements *restrict e, const PackedHexVolume *restrict v,
                           const PackedReal *restrict dilation, const PackedReal *restrict other,
                           PressureForm form, PackedPressure *restrict pressure,
                           PackedReal *restrict energy, PackedReal *restrict viscous) {
  const EquationOfState constants = e->material->eos;
  const bool eos = depends_on_energy(form);
  PressureLaw law = pressure_law(e->material);
  law.eos = &constants; // which no store can then change
  const Real length = (Real)e->units->length, per_stress = (Real)e->units->per_stress,
             per_viscosity = (Real)e->units->per_viscosity, step = (Real)e->step;
  Real *rows = e->hex_shape;
  double *viscous_pressure = e->hex.viscous_pressure;
  FOR_LANES (lane) {
    Real *own = rows + lane;
    const Real now = get_Real(dilation, lane);
    const VolumeState last = {0,
                              0,
                              eos ? own[EOS_WORK_ROW * PACK] : 0,
                              0,
                              eos ? own[EOS_PRESSURE_ROW * PACK] : 0,
                              (Real)viscous_pressure[lane]};
    const Compression c = compress(law, form, last, now, now - own[DILATION_ROW * PACK],
                                   length * element_length(get_HexVolume(v, lane).gradient2),
                                   eos ? get_Real(other, lane) : 0, step);
    const Pressure p = {per_stress * c.pressure.value, per_stress * c.pressure.stiffness,
                        per_viscosity * c.pressure.viscosity, 0};
    const Real unit = per_stress * shape_at(e->shape, lane).volume;
    set_Pressure(pressure, lane, p);
    set_Real(energy, lane, unit * c.energy);
    set_Real(viscous, lane, unit * c.state.viscous);
    viscous_pressure[lane] = c.state.viscous_pressure;
    own[DILATION_ROW * PACK] = now;
    if (eos)
      own[EOS_WORK_ROW * PACK] = c.state.energy,
                         own[EOS_PRESSURE_ROW * PACK] = c.state.eos_pressure;
    store_vector(own, PRESSURE_ROW, vec3(p.value, p.stiffness, p.viscosity));
  }
}

#define COMPRESS_CASE(name)                                                                        \
  case PRESSURE_##name:                                                                            \
    compress_lanes(e, v, dilation, &other, PRESSURE_##name, pressure, energy, &viscous);           \
    break;

// Gives the pressures, and the energies of compression.
STAGE void compress_hexes(const Elements *restrict e, const PackedHexVolume *restrict v,
                          const PackedReal *restrict dilation, PackedPressure *restrict pressure,
                          PackedReal *restrict energy) {
  PackedReal other, viscous;
  double *viscous_work = e->hex.viscous_work;
  const double unit = e->units->energy, stress = e->units->stress;
  const PressureForm form = pressure_form(e->material, e->general);
  if (depends_on_energy(form))
    FOR_LANES (lane)
      set_Real(&other, lane,
               (Real)(stress / unit *
                      (e->state.energy[lane] + e->state.dissipated[lane] + viscous_work[lane])) /
                       shape_at(e->shape, lane).volume -
                   e->hex_shape[EOS_WORK_ROW * PACK + lane]);
  switch (form) { PRESSURE_FORMS(COMPRESS_CASE) }
  FOR_DEAD_LANES (lane, e) set_Real(&viscous, (int)lane, 0);
  FOR_LANES (lane) viscous_work[lane] += unit * get_Real(&viscous, lane);
}

#endif

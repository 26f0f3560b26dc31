// The stress of a thread's elements whose material is written in principal strains.
#ifndef PRINCIPAL_H
#define PRINCIPAL_H

#include "flow.h"
#include "math/eigen.h"
#include "stress.h"

PACKED(Eigen)
PACKED(Strain)
PACKED(Principal)

// The principal values are those of b - I, which keeps a small strain's digits.
INLINE Strain principal_strain(Eigen e, Real log_j, Real dissipated) {
  const Vec3 d = e.diagonal;
  const Strain strain = {
      scale((Real)0.5, vec3(log_one_plus(d.x), log_one_plus(d.y), log_one_plus(d.z))), log_j,
      dissipated};
  return strain;
}

// An isotropic tangent that is no softer than the true one. Turning the axes is as stiff as the
// stresses differ, and the stress's own term is at most its size.
INLINE Moduli principal_moduli(Principal p, Real per_stress) {
  const Real stress =
      greatest(p.kirchhoff) - smallest(p.kirchhoff) + largest_magnitude(p.kirchhoff);
  const Real shear = per_stress * (p.shear + stress / 2);
  const Moduli m = {shear, shear, per_stress * p.lame};
  return m;
}

INLINE Response principal_response(Real rest_volume, Geometry g, Mat3 axes, Principal p,
                                   Real per_stress) {
  const Moduli m = principal_moduli(p, per_stress);
  return response_of(
      stress_forces(rest_volume, g, full(from_principal(axes, scale(per_stress, p.kirchhoff)))),
      4 * (m.a + m.b + m.c) * gradient_norm2(g), g);
}

// A fluid's stress needs no axes.
STAGE void find_strains(const Elements *restrict e, const PackedMat3 *restrict edges,
                        const Stages *restrict s, PackedEigen *restrict eigen,
                        PackedStrain *restrict strain) {
  PackedReal value;
  FOR_LANES (lane) set_Eigen(eigen, lane, begin_eigen(strain_at(e, edges, s, lane)));
  for (int sweep = 0; sweep < MOST_SWEEPS && e->material->kind != MATERIAL_fluid; sweep++) {
    FOR_LANES (lane) set_Real(&value, lane, eigen_error(get_Eigen(eigen, lane)));
    if (!any_alive_above(e, &value)) break;
    for (int turn = 0; turn < 3; turn++)
      FOR_LANES (lane) set_Eigen(eigen, lane, rotate_eigen(get_Eigen(eigen, lane)));
  }
  const double per_cube = e->units->stress / e->units->energy;
  FOR_LANES (lane) set_Real(&value, lane, 0);
  if (dissipates(e->material))
    FOR_LANES (lane)
      set_Real(&value, lane,
               (Real)(per_cube * e->state.dissipated[lane]) / shape_at(e->shape, lane).volume);
  FOR_LANES (lane)
    set_Strain(strain, lane,
               principal_strain(get_Eigen(eigen, lane), get_Real(&s->log_j, lane),
                                get_Real(&value, lane)));
}

// `EACH` is a loop over the lanes, or nothing for one element.
#define WHOLE_STRESS(name, EACH, strain, set, get)                                                 \
  EACH set(name##_stress(constants, knots, strain));
#define SUM_STRESS(name, EACH, strain, set, get)                                                   \
  EACH set(elastic_principal(strain, zero3(), 0, 0, 0));                                           \
  for (int term = 0; term < constants->terms; term++) {                                            \
    EACH set(name##_term(constants, term, strain, get));                                           \
  }

#define SET_LANE(value) set_Principal(out, lane, value)
#define LANES_CASE(name, Type, form, dissipates)                                                   \
  case MATERIAL_##name: {                                                                          \
    const Type *constants = &e->material->isotropic.name;                                          \
    form##_STRESS(name, FOR_LANES (lane), get_Strain(strain, lane), SET_LANE,                      \
                  get_Principal(out, lane)) break;                                                 \
  }

STAGE void find_stresses(const Elements *restrict e, const PackedStrain *restrict strain,
                         PackedPrincipal *restrict out) {
  const Knot *knots = e->knots;
  switch (e->material->kind) {
    ISOTROPICS(LANES_CASE)
  default: __builtin_unreachable();
  }
}

// What is no longer elastic goes into the metric, as in a metal.
STAGE void remember_strains(const Elements *restrict e, const Stages *restrict s,
                            const PackedEigen *restrict eigen, const PackedStrain *restrict strain,
                            const PackedPrincipal *restrict stress) {
  PackedReal work, lost;
  FOR_LANES (lane) {
    const Principal p = get_Principal(stress, lane);
    set_Real(&work, lane, shape_at(e->shape, lane).volume * p.dissipation);
    set_Real(&lost, lane, largest_magnitude(sub(p.strain, get_Strain(strain, lane).principal)));
    e->state.yield[lane] = p.strength;
  }
  FOR_DEAD_LANES (lane, e) set_Real(&work, (int)lane, 0);
  const double cube = e->units->energy * e->units->per_stress;
  FOR_LANES (lane) e->state.dissipated[lane] += cube * get_Real(&work, lane);
  if (!any_alive_above(e, &lost)) return;
  FOR_LANES (lane) {
    const Vec3 twice = scale(2, get_Principal(stress, lane).strain);
    const Sym3 be =
        from_principal(get_Eigen(eigen, lane).axes,
                       vec3(exponential(twice.x), exponential(twice.y), exponential(twice.z)));
    store_metric(e->shape, lane,
                 choose_sym3(get_Real(&lost, lane) > 0,
                             transformed(inverse_edges(get_Geometry(&s->geometry, lane)), be),
                             shape_at(e->shape, lane).metric));
  }
}

// Once the elements are measured. The forces and the energy are without those of the pressure.
STAGE void respond_as_isotropic(const Elements *restrict e, const PackedMat3 *restrict edges,
                                const Stages *restrict s, PackedResponse *restrict out,
                                PackedReal *restrict energy) {
  const Real per_stress = (Real)e->units->per_stress, stabilizer = (Real)e->units->stabilizer;
  PackedEigen eigen;
  PackedStrain strain;
  PackedPrincipal stress;
  find_strains(e, edges, s, &eigen, &strain);
  find_stresses(e, &strain, &stress);
  FOR_LANES (lane) {
    const Real volume = shape_at(e->shape, lane).volume;
    const Principal p = get_Principal(&stress, lane);
    set_Response(out, lane,
                 principal_response(volume, get_Geometry(&s->geometry, lane),
                                    get_Eigen(&eigen, lane).axes, p, per_stress));
    set_Real(energy, lane,
             volume * (per_stress * p.energy +
                       logarithmic_energy(stabilizer, get_Real(&s->log_j, lane))));
  }
  if (e->step > 0 && dissipates(e->material)) remember_strains(e, s, &eigen, &strain, &stress);
}

PACKED(Moduli)

// These go with the present metric, and not with the one at rest.
STAGE void find_principal_moduli(const Elements *restrict e, const PackedMat3 *restrict edges,
                                 const Stages *restrict s, PackedModuli *restrict moduli) {
  const Real per_stress = (Real)e->units->per_stress;
  PackedEigen eigen;
  PackedStrain strain;
  PackedPrincipal stress;
  find_strains(e, edges, s, &eigen, &strain);
  find_stresses(e, &strain, &stress);
  FOR_LANES (lane)
    set_Moduli(moduli, lane, principal_moduli(get_Principal(&stress, lane), per_stress));
}

#endif

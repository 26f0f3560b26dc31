// The return mapping of metals whose yield surface moves, by Prager's rule dα = ⅔ H dεp.
//
// The back stress α is kept as M = D⁻¹ α D. If the edges have since been mapped by f = R U, the
// symmetric part of D M D⁻¹ = f α f⁻¹ is R α Rᵀ to first order in U - I. So it turns as Jaumann's
// rate has it, through any rotation, and is written only when the element flows.
#ifndef KINEMATIC_H
#define KINEMATIC_H

#include "flow.h"

// Of a back stress in the Kirchhoff deviator, which it weakens with.
DEVICE Real shift_factor(const Stages *s, int lane) {
  return get_Real(&s->j, lane) * get_Real(&s->integrity, lane);
}

INLINE Distortion shifted(Distortion d, Real factor, Sym3 by) {
  d.deviator = symmetric(mat_add(full(d.deviator), mat_scale(factor, full(by))));
  d.size = von_mises(d.deviator);
  return d;
}

// Measures the trial stress from the yield surface's centre.
STAGE void shift_trial(const Elements *restrict e, const PackedMat3 *restrict edges,
                       Stages *restrict s, PackedSym3 *restrict back) {
  FOR_LANES (lane) {
    const Mat3 kept = state_matrix(e->state.back_stress + lane);
    const Mat3 a = mat_mul(mat_mul(get_Mat3(edges, lane), kept),
                           inverse_edges(get_Geometry(&s->geometry, lane)));
    set_Sym3(back, lane, symmetric(mat_scale((Real)0.5, mat_add(a, transpose(a)))));
  }
  FOR_LANES (lane) {
    const Distortion d =
        shifted(get_Distortion(&s->distortion, lane), -shift_factor(s, lane), get_Sym3(back, lane));
    set_Distortion(&s->distortion, lane, d);
    set_Real(&s->excess, lane,
             trial_stress(e, s, lane, d.size) -
                 get_Real(&s->integrity, lane) * (Real)e->state.yield[lane]);
  }
  FOR_DEAD_LANES (lane, e) set_Real(&s->excess, (int)lane, 0);
}

INLINE void store_state_vector(double *lane, int row, bool changed, Vec3 v) {
  const Vec3 old = state_vector(lane, row);
  lane[row * PACK] = changed ? v.x : old.x;
  lane[(row + 1) * PACK] = changed ? v.y : old.y;
  lane[(row + 2) * PACK] = changed ? v.z : old.z;
}

// Shrinks the shifted deviator, moves the centre along it, and enters the work against both.
STAGE void move_surface(const Elements *restrict e, const PackedMat3 *restrict edges,
                        Stages *restrict s, PackedSym3 *restrict back) {
  const Real modulus = (Real)(e->material->kinematic_hardening * e->units->per_stress);
  PackedReal work;
  FOR_LANES (lane) {
    Distortion d = get_Distortion(&s->distortion, lane);
    const Flow f = get_Flow(&s->flow, lane);
    const Real increment = if_flowing(s, lane, f.increment, 0);
    const Real along = if_flowing(s, lane, increment / d.size, 0);
    const Mat3 strain = mat_scale(along, full(d.deviator)); // ⅔ of the plastic increment
    const Mat3 centre = mat_add(full(get_Sym3(back, lane)), mat_scale(modulus, strain));
    const Real moved =
        (Real)(1.5 * e->units->stress) * shift_factor(s, lane) * mat_dot(centre, strain);
    set_Real(
        &work, lane,
        if_flowing(s, lane, shape_at(e->shape, lane).volume * (plastic_work(s, lane) + moved), 0));
    set_Real(&s->increment, lane, increment);
    set_Real(&s->kept, lane, 1 - 3 * d.mean * along);
    d.deviator = symmetric(
        mat_scale(if_flowing(s, lane, returned_stress(f) / f.trial, 1), full(d.deviator)));
    set_Distortion(&s->distortion, lane, d);
    set_Sym3(back, lane, symmetric(centre));
  }
  FOR_LANES (lane) {
    const Mat3 kept = mat_mul(inverse_edges(get_Geometry(&s->geometry, lane)),
                              mat_mul(full(get_Sym3(back, lane)), get_Mat3(edges, lane)));
    const bool flows = get_Real(&s->excess, lane) > 0;
    store_state_vector(e->state.back_stress + lane, 0, flows, kept.x);
    store_state_vector(e->state.back_stress + lane, 3, flows, kept.y);
    store_state_vector(e->state.back_stress + lane, 6, flows, kept.z);
  }
  record_flow(e, s, &work);
}

STAGE void shift_back(const Elements *restrict e, Stages *restrict s,
                      const PackedSym3 *restrict back, bool flowed) {
  FOR_LANES (lane)
    set_Distortion(
        &s->distortion, lane,
        shifted(get_Distortion(&s->distortion, lane), shift_factor(s, lane), get_Sym3(back, lane)));
  if (!flowed) return;
  FOR_LANES (lane) {
    const Distortion d = radial_return(get_Distortion(&s->distortion, lane), 1);
    const Mat3 be = mat_scale(1 / get_Real(&s->isochoric, lane),
                              mat_add(full(d.deviator), mat_diagonal(d.mean)));
    const Sym3 metric = transformed(inverse_edges(get_Geometry(&s->geometry, lane)), symmetric(be));
    store_metric(
        e->shape, lane,
        choose_sym3(get_Real(&s->excess, lane) > 0, metric, shape_at(e->shape, lane).metric));
    set_Distortion(&s->distortion, lane, d);
  }
}

// Returns whether any lane flowed.
DEVICE bool flow_kinematically(const Elements *e, const PackedMat3 *edges, Stages *s) {
  PackedSym3 back;
  shift_trial(e, edges, s, &back);
  const bool flows = any_above(&s->excess, 0);
  if (flows) {
    solve_flow(e, s);
    move_surface(e, edges, s, &back);
  }
  shift_back(e, s, &back, flows);
  return flows;
}

#endif

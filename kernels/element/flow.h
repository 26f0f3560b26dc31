// The return mapping of a thread's metal elements. Their state is read and written only if one of
// them flows. Its stresses are in the user's units, as the metal's constants are.
#ifndef FLOW_H
#define FLOW_H

#include "lanes.h"
#include "material/plasticity.h"

// The residual, over the trial stress, at which one more of Newton's steps is the last. The error
// is then about its cube, except at first yield.
#define FLOW_TOLERANCE ((Real)1e-3)
enum { MOST_NEWTON_STEPS = 40 };

PACKED(Flow)
PACKED(Distortion)

// What the stages hand on.
typedef struct {
  PackedGeometry geometry;
  PackedReal j, log_j, isochoric;
  PackedPressure pressure; // of the nodes, or the element's own
  PackedDistortion distortion;
  PackedReal excess; // of the trial stress over the yield stress
  PackedFlow flow;
} Stages;

DEVICE Real trial_stress(const Elements *e, const Stages *s, int lane, Real distortion) {
  return (Real)e->units->stress * distortion *
         density_ratio(shape_at(e->shape, lane).volume, get_Geometry(&s->geometry, lane));
}

// Without hardening, the increment would be the excess over the stiffness.
STAGE void pose_flow(const Elements *restrict e, Stages *restrict s) {
  PackedReal temperature = ZERO;
  if (heats(e->material))
    FOR_LANES (lane) set_Real(&temperature, lane, (Real)e->state.temperature[lane]);
  FOR_LANES (lane) {
    const Distortion d = get_Distortion(&s->distortion, lane);
    const Real excess = get_Real(&s->excess, lane),
               stiffness = trial_stress(e, s, lane, 3 * d.mean);
    const Flow f = {trial_stress(e, s, lane, d.size),
                    stiffness,
                    (Real)e->state.strain[lane],
                    get_Real(&temperature, lane),
                    excess / stiffness,
                    excess > 0 ? INFINITY : 0,
                    0,
                    0};
    set_Flow(&s->flow, lane, f);
  }
}

INLINE Real unsettled_part(Flow f) { return fabs(f.residual) - FLOW_TOLERANCE * f.trial; }

// A lane that has settled stays as it is, so that it does not depend on its neighbours.
INLINE Flow unless_settled(Flow f, Flow better) {
  const bool unsettled = unsettled_part(f) > 0;
  f.increment = unsettled ? better.increment : f.increment;
  f.log_rate = unsettled ? better.log_rate : f.log_rate;
  f.residual = unsettled ? better.residual : f.residual;
  return f;
}

DEVICE Real if_flowing(const Stages *s, int lane, Real value, Real otherwise) {
  return get_Real(&s->excess, lane) > 0 ? value : otherwise;
}

// Per rest volume.
DEVICE Real plastic_work(const Stages *s, int lane) {
  const Flow f = get_Flow(&s->flow, lane);
  return returned_stress(f) * f.increment * get_Real(&s->j, lane);
}

#define TAKE_NEWTON_STEPS(name)                                                                    \
  for (int i = 0; i < MOST_NEWTON_STEPS; i++) {                                                    \
    PackedReal unsettled;                                                                          \
    FOR_LANES (lane) {                                                                             \
      Flow f = get_Flow(&s->flow, lane);                                                           \
      f = unless_settled(f, name##_newton_step(&metal, f));                                        \
      set_Flow(&s->flow, lane, f);                                                                 \
      set_Real(&unsettled, lane, unsettled_part(f));                                               \
    }                                                                                              \
    if (!any_above(&unsettled, 0)) break;                                                          \
  }

#define HEAT_AND_DAMAGE(name)                                                                      \
  FOR_LANES (lane) {                                                                               \
    Flow f = get_Flow(&s->flow, lane);                                                             \
    const FlowEffects effects =                                                                    \
        name##_after_flow(&metal, f, plastic_work(s, lane) * (Real)e->units->per_density,          \
                          get_Pressure(&s->pressure, lane).value * (Real)e->units->stress);        \
    e->state.temperature[lane] += if_flowing(s, lane, effects.heating, 0);                         \
    e->state.damage[lane] += if_flowing(s, lane, effects.damage, 0);                               \
    f.temperature += effects.heating;                                                              \
    set_Flow(&s->flow, lane, f);                                                                   \
  }

#define DEFINE_FLOW(name, Type, iterates, heats)                                                   \
  STAGE void flow_as_##name(const Elements *restrict e, Stages *restrict s) {                      \
    const Type metal = e->material->metal.name;                                                    \
    const Real step = (Real)e->step;                                                               \
    FOR_LANES (lane)                                                                               \
      set_Flow(&s->flow, lane,                                                                     \
               name##_begin_flow(&metal, e->knots, get_Flow(&s->flow, lane), step));               \
    IF_##iterates(TAKE_NEWTON_STEPS(name));                                                        \
    IF_##heats(HEAT_AND_DAMAGE(name));                                                             \
    FOR_LANES (lane) {                                                                             \
      const Flow f = get_Flow(&s->flow, lane);                                                     \
      const double yield =                                                                         \
          name##_yield_stress(&metal, e->knots, f.strain + f.increment, f.temperature);            \
      const double before = e->state.yield[lane];                                                  \
      e->state.yield[lane] = get_Real(&s->excess, lane) > 0 ? yield : before;                      \
    }                                                                                              \
  }
METALS(DEFINE_FLOW)

// With be = D G Dᵀ, flow changes the metric G of tet.h. The return gives κ be + c I, and so G
// becomes κ G + c D⁻¹ D⁻ᵀ. G is material and be spatial, so the update is objective under any
// rotation.
STAGE void return_to_yield(const Elements *restrict e, Stages *restrict s) {
  PackedReal increment, work;
  FOR_LANES (lane) {
    const Flow f = get_Flow(&s->flow, lane);
    const RestShape rest = shape_at(e->shape, lane);
    const Distortion trial = get_Distortion(&s->distortion, lane);
    const Real kept = if_flowing(s, lane, returned_stress(f) / f.trial, 1);
    const Distortion d = radial_return(trial, kept);
    const Real c = (d.mean - kept * trial.mean) / get_Real(&s->isochoric, lane);
    const Mat3 relaxed = mat_scale(c, full(present_metric(get_Geometry(&s->geometry, lane))));
    const Sym3 g = symmetric(mat_add(mat_scale(kept, full(rest.metric)), relaxed)),
               old = rest.metric;
    const Sym3 metric = {if_flowing(s, lane, g.xx, old.xx), if_flowing(s, lane, g.yy, old.yy),
                         if_flowing(s, lane, g.zz, old.zz), if_flowing(s, lane, g.xy, old.xy),
                         if_flowing(s, lane, g.yz, old.yz), if_flowing(s, lane, g.xz, old.xz)};
    store_metric(e->shape, lane, metric);
    set_Real(&increment, lane, if_flowing(s, lane, f.increment, 0));
    set_Real(&work, lane, if_flowing(s, lane, rest.volume * plastic_work(s, lane), 0));
    set_Distortion(&s->distortion, lane, d);
  }
  double *dissipated = e->state.dissipated, *strain = e->state.strain;
  const double cube = e->units->energy * e->units->per_stress;
  FOR_LANES (lane) {
    dissipated[lane] += cube * get_Real(&work, lane);
    strain[lane] += get_Real(&increment, lane);
  }
}

DEVICE void mark_failed(const Elements *e, const double *measure, double limit) {
  bool *failed = e->state.failed;
  FOR_LANES (lane) failed[lane] |= measure[lane] >= limit;
}

#define FLOW_CASE(name, ...)                                                                       \
  case MATERIAL_##name: flow_as_##name(e, s); break;

DEVICE void flow(const Elements *e, Stages *s) {
  const Material *m = e->material;
  pose_flow(e, s);
  switch (m->kind) {
    METALS(FLOW_CASE)
  default: break;
  }
  return_to_yield(e, s);
  if (m->failure_strain > 0) mark_failed(e, e->state.strain, m->failure_strain);
  if (m->erodes && heats(m)) mark_failed(e, e->state.damage, 1);
}

#endif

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
PACKED(NewtonStep)
PACKED(Distortion)

// What the stages hand on.
typedef struct {
  PackedStretch stretch; // given with the edges if the precision is mixed, and otherwise unused
  PackedGeometry geometry;
  PackedReal j, log_j, isochoric;
  PackedPressure pressure; // of the nodes, or the element's own
  PackedDistortion distortion;
  PackedReal excess;    // of the trial stress over the yield stress
  PackedReal integrity; // see damage.h
  PackedFlow flow;
  PackedReal increment, kept; // of the plastic strain, and of the trial deviator
} Stages;

// b - I.
DEVICE Sym3 strain_at(const Elements *e, const PackedMat3 *edges, const Stages *s, int lane) {
#ifdef SINGLE
  (void)e, (void)edges;
  return get_Stretch(&s->stretch, lane).strain;
#else
  (void)s;
  return finger_strain(get_Mat3(edges, lane), shape_at(e->shape, lane).metric);
#endif
}

DEVICE Real trial_stress(const Elements *e, const Stages *s, int lane, Real distortion) {
  return (Real)e->units->stress * distortion *
         density_ratio(shape_at(e->shape, lane).volume, get_Geometry(&s->geometry, lane));
}

// Begins a Flow with what the law needs of the past. If damage is coupled, only the undamaged part
// of the strain hardens.
DEVICE void recall_history(const Elements *restrict e, PackedFlow *restrict flow) {
  PackedReal strain, temperature = ZERO;
  if (heats(e->material))
    FOR_LANES (lane) set_Real(&temperature, lane, (Real)e->state.temperature[lane]);
  FOR_LANES (lane) set_Real(&strain, lane, (Real)e->state.strain[lane]);
  if (e->material->critical_damage > 0)
    FOR_LANES (lane)
      set_Real(&strain, lane, (Real)(e->state.strain[lane] - e->state.damaged_strain[lane]));
  FOR_LANES (lane) {
    const Flow f = {0, 0, get_Real(&strain, lane), get_Real(&temperature, lane), 0, 0, 0, 0};
    set_Flow(flow, lane, f);
  }
}

// Without hardening, the increment would be the excess over the stiffness, of which a yield surface
// that moves takes up a part. A weakened metal follows its own law in the effective stress, which
// is the stress over its integrity.
STAGE void pose_flow(const Elements *restrict e, Stages *restrict s) {
  const Real moving = e->general ? (Real)e->material->kinematic_hardening : 0;
  recall_history(e, &s->flow);
  FOR_LANES (lane) {
    const Distortion d = get_Distortion(&s->distortion, lane);
    const Real excess = get_Real(&s->excess, lane);
    Flow f = get_Flow(&s->flow, lane);
    f.trial = trial_stress(e, s, lane, d.size);
    f.stiffness = trial_stress(e, s, lane, 3 * d.mean) + moving * get_Real(&s->integrity, lane);
    f.increment = excess / f.stiffness;
    f.residual = excess > 0 ? INFINITY : 0;
    set_Flow(&s->flow, lane, f);
  }
  if (weakens(e->material))
    FOR_LANES (lane) {
      const Real per_integrity = 1 / get_Real(&s->integrity, lane);
      Flow f = get_Flow(&s->flow, lane);
      f.trial *= per_integrity, f.stiffness *= per_integrity;
      set_Flow(&s->flow, lane, f);
    }
}

INLINE Real unsettled_part(Flow f) { return fabs(f.residual) - FLOW_TOLERANCE * f.trial; }

// A lane that has settled stays as it is, so that it does not depend on its neighbours.
INLINE NewtonStep unless_settled(Flow f, NewtonStep step) {
  const bool unsettled = unsettled_part(f) > 0;
  NewtonStep taken = {unsettled ? step.residual : f.residual, unsettled ? step.change : 0};
  return taken;
}

INLINE Flow after_step(Flow f, NewtonStep step) {
  f.residual = step.residual;
  f.log_rate += step.change;
  f.increment *= exponential(step.change);
  return f;
}

DEVICE Real if_flowing(const Stages *s, int lane, Real value, Real otherwise) {
  return get_Real(&s->excess, lane) > 0 ? value : otherwise;
}

// Per rest volume.
DEVICE Real plastic_work(const Stages *s, int lane) {
  const Flow f = get_Flow(&s->flow, lane);
  return returned_stress(f) * f.increment * get_Real(&s->j, lane) * get_Real(&s->integrity, lane);
}

// Each step is one long chain, and takes half the time in four loops that it would in one.
#define TAKE_NEWTON_STEPS(name)                                                                    \
  for (int i = 0; i < MOST_NEWTON_STEPS; i++) {                                                    \
    PackedReal value;                                                                              \
    PackedNewtonStep next;                                                                         \
    FOR_LANES (lane) {                                                                             \
      const Flow f = get_Flow(flow, lane);                                                         \
      set_Real(&value, lane, logarithm(name##_strain(&metal, f)));                                 \
    }                                                                                              \
    FOR_LANES (lane) set_Real(&value, lane, name##_hardening(&metal, get_Real(&value, lane)));     \
    FOR_LANES (lane) {                                                                             \
      const Flow f = get_Flow(flow, lane);                                                         \
      set_NewtonStep(&next, lane,                                                                  \
                     unless_settled(f, name##_newton_step(&metal, f, get_Real(&value, lane))));    \
    }                                                                                              \
    FOR_LANES (lane) {                                                                             \
      const Flow f = after_step(get_Flow(flow, lane), get_NewtonStep(&next, lane));                \
      set_Flow(flow, lane, f);                                                                     \
      set_Real(&value, lane, unsettled_part(f));                                                   \
    }                                                                                              \
    if (!any_above(&value, 0)) break;                                                              \
  }

// One case of a switch over the metals, whose statements have its constants as `metal`.
#define METAL_CASE(name, Type, common, ...)                                                        \
  case MATERIAL_##name:                                                                            \
    if (common || e->general) {                                                                    \
      const Type metal = e->material->metal.name;                                                  \
      __VA_ARGS__                                                                                  \
    }                                                                                              \
    break;
#define SWITCH_METALS(CASE)                                                                        \
  switch (e->material->kind) {                                                                     \
    METALS(CASE)                                                                                   \
  default: __builtin_unreachable();                                                                \
  }

#define SEARCH(name, iterates)                                                                     \
  FOR_LANES (lane)                                                                                 \
    set_Flow(flow, lane, name##_begin_flow(&metal, e->knots, get_Flow(flow, lane), step));         \
  IF_##iterates(TAKE_NEWTON_STEPS(name))
#define SEARCH_CASE(name, Type, iterates, heats, common)                                           \
  METAL_CASE(name, Type, common, SEARCH(name, iterates))

// Finds the increments of flows that have been posed.
STAGE void search_flow(const Elements *restrict e, PackedFlow *restrict flow) {
  const Real step = (Real)e->step;
  SWITCH_METALS(SEARCH_CASE)
}

#define YIELD_CASE(name, Type, iterates, heats, common)                                            \
  METAL_CASE(                                                                                      \
      name, Type, common, FOR_LANES (lane) {                                                       \
        const Flow f = get_Flow(flow, lane);                                                       \
        set_Real(yield, lane,                                                                      \
                 name##_yield_stress(&metal, e->knots, f.strain + f.increment, f.temperature));    \
      })

// The yield stress after the increment.
STAGE void find_yield(const Elements *restrict e, const PackedFlow *restrict flow,
                      PackedReal *restrict yield){SWITCH_METALS(YIELD_CASE)}

// Stores that in the lanes whose `excess` is above 0.
DEVICE void keep_yield(const Elements *e, const PackedFlow *flow, const PackedReal *excess) {
  double *kept = e->state.yield;
  PackedReal yield;
  find_yield(e, flow, &yield);
  FOR_LANES (lane) {
    const double now = get_Real(&yield, lane), before = kept[lane];
    kept[lane] = get_Real(excess, lane) > 0 ? now : before;
  }
}

#define DAMAGE_CASE(name, Type, iterates, heats, common)                                           \
  IF_##heats(METAL_CASE(                                                                           \
      name, Type, common,                                                                          \
      FOR_LANES (lane) set_Real(                                                                   \
          damage, lane, name##_damage(&metal, get_Flow(flow, lane), get_Real(pressure, lane)));))

// The pressure is in the units of the flow's stresses.
STAGE void find_damage(const Elements *restrict e, const PackedFlow *restrict flow,
                       const PackedReal *restrict pressure, PackedReal *restrict damage) {
  SWITCH_METALS(DAMAGE_CASE)
}

#define HEAT_CASE(name, Type, iterates, heats, common)                                             \
  IF_##heats(METAL_CASE(name, Type, common,                                                        \
                        FOR_LANES (lane) temperature[lane] +=                                      \
                        name##_heating(&metal, get_Real(work, lane) * per_density);))

// The work is per rest volume, and in the user's units.
STAGE void heat_by(const Elements *restrict e, const PackedReal *restrict work) {
  const Real per_density = (Real)e->units->per_density;
  double *temperature = e->state.temperature;
  SWITCH_METALS(HEAT_CASE)
}

STAGE void damage_and_heat(const Elements *restrict e, Stages *restrict s) {
  PackedReal value, damage;
  if (fractures(e->material)) {
    FOR_LANES (lane)
      set_Real(&value, lane,
               get_Pressure(&s->pressure, lane).value * (Real)e->units->stress /
                   get_Real(&s->integrity, lane));
    find_damage(e, &s->flow, &value, &damage);
    FOR_LANES (lane) e->state.damage[lane] += if_flowing(s, lane, get_Real(&damage, lane), 0);
  }
  FOR_LANES (lane) set_Real(&value, lane, if_flowing(s, lane, plastic_work(s, lane), 0));
  heat_by(e, &value);
  FOR_LANES (lane) {
    Flow f = get_Flow(&s->flow, lane);
    f.temperature = (Real)e->state.temperature[lane];
    set_Flow(&s->flow, lane, f);
  }
}

// The work is a whole element's.
DEVICE void record_flow(const Elements *restrict e, const Stages *restrict s,
                        const PackedReal *restrict work) {
  double *dissipated = e->state.dissipated, *strain = e->state.strain;
  const double cube = e->units->energy * e->units->per_stress;
  FOR_LANES (lane) {
    dissipated[lane] += cube * get_Real(work, lane);
    strain[lane] += get_Real(&s->increment, lane);
  }
}

// With be = D G Dᵀ, flow changes the metric G of math/tet.h. The return gives κ be + c I, and so G
// becomes κ G + c D⁻¹ D⁻ᵀ. G is material and be spatial, so the update is objective under any
// rotation.
STAGE void return_to_yield(const Elements *restrict e, Stages *restrict s) {
  PackedReal work, c;
  FOR_LANES (lane) {
    const Flow f = get_Flow(&s->flow, lane);
    set_Real(&s->kept, lane, if_flowing(s, lane, returned_stress(f) / f.trial, 1));
    set_Real(&s->increment, lane, if_flowing(s, lane, f.increment, 0));
    set_Real(&work, lane,
             if_flowing(s, lane, shape_at(e->shape, lane).volume * plastic_work(s, lane), 0));
  }
  FOR_LANES (lane) {
    const Distortion trial = get_Distortion(&s->distortion, lane);
    const Real kept = get_Real(&s->kept, lane);
    const Distortion d = radial_return(trial, kept);
    set_Real(&c, lane, (d.mean - kept * trial.mean) / get_Real(&s->isochoric, lane));
    set_Distortion(&s->distortion, lane, d);
  }
  FOR_LANES (lane) {
    const Sym3 old = shape_at(e->shape, lane).metric;
    const Mat3 relaxed =
        mat_scale(get_Real(&c, lane), full(present_metric(get_Geometry(&s->geometry, lane))));
    const Sym3 g = symmetric(mat_add(mat_scale(get_Real(&s->kept, lane), full(old)), relaxed));
    store_metric(e->shape, lane, choose_sym3(get_Real(&s->excess, lane) > 0, g, old));
  }
  record_flow(e, s, &work);
}

DEVICE void solve_flow(const Elements *e, Stages *s) {
  pose_flow(e, s);
  search_flow(e, &s->flow);
  if (heats(e->material)) damage_and_heat(e, s);
  keep_yield(e, &s->flow, &s->excess);
}

// Coupled damage keeps a part of each increment from hardening.
DEVICE void damage_strain(const Elements *e, const PackedReal *increment) {
  const double critical = e->material->critical_damage;
  FOR_LANES (lane)
    e->state.damaged_strain[lane] +=
        critical * rmin((Real)e->state.damage[lane], 1) * get_Real(increment, lane);
}

DEVICE void flow(const Elements *e, Stages *s) {
  solve_flow(e, s);
  return_to_yield(e, s);
  if (e->material->critical_damage > 0) damage_strain(e, &s->increment);
}

#endif

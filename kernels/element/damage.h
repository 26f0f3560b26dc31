// How a thread's metal elements weaken and fail.
//
// An element's integrity is the part of its strength that it has left. It scales the flow stress,
// and the most tension that the element can bear. At that tension voids open, which take up volume
// until a pressure closes them. Both dissipate, so the energy of a crack is in the plastic work,
// and it is the same whether or not the elements beside the crack let it neck.
#ifndef DAMAGE_H
#define DAMAGE_H

#include "kinematic.h"
#include "math/hex.h"

#define LEAST_INTEGRITY ((Real)0.01) // at which a softening element erodes

INLINE Real integrity_of(const Material *m, ElementState state, int lane) {
  const Real damage = m->critical_damage > 0 ? rmin((Real)state.damage[lane], 1) : 0;
  const Real softening = softens(m) ? (Real)state.softening[lane] : 0;
  return (1 - (Real)m->critical_damage * damage) * rmax(1 - softening, LEAST_INTEGRITY);
}

// In the body's units. One that has begun to soften keeps the ratio to its flow stress that its
// tension had then.
INLINE Real most_tension(const Material *m, const Units *units, ElementState state, int lane,
                         Real integrity) {
  const double onset = softens(m) ? state.onset[lane] : 0;
  const double softened = integrity * onset * state.yield[lane];
  const double spall = m->spall_tension > 0 ? m->spall_tension : INFINITY;
  return (Real)(units->per_stress * (onset > 0 && softened < spall ? softened : spall));
}

// The voids and their growth are per rest volume.
INLINE Real void_growth(Pressure p, Real most, Real voids) {
  const Real excess = clamp(p.value, -most, 0) - p.value;
  return p.stiffness > 0 ? rmax(excess / p.stiffness, -voids) : 0;
}

STAGE void weaken(const Elements *restrict e, Stages *restrict s) {
  FOR_LANES (lane) set_Real(&s->integrity, lane, integrity_of(e->material, e->state, lane));
  FOR_LANES (lane)
    set_Real(&s->excess, lane,
             get_Real(&s->excess, lane) +
                 (1 - get_Real(&s->integrity, lane)) * (Real)e->state.yield[lane]);
  FOR_DEAD_LANES (lane, e) set_Real(&s->excess, (int)lane, 0);
}

// What the voids of each lane have done in this step, per rest volume.
typedef struct {
  Real growth, work;
} Opening;
PACKED(Opening)

// The next step's pressure will allow for them, and this one's is corrected to match.
STAGE void open_voids(const Elements *restrict e, Stages *restrict s, PackedOpening *restrict out) {
  const Units *units = e->units;
  const double cube = units->length * units->length * units->length;
  for (int lane = 0; lane < WIDTH; lane++) {
    const double volume = shape_at(e->shape, lane).volume, voids = e->state.voids[lane];
    const Real most =
        most_tension(e->material, units, e->state, lane, get_Real(&s->integrity, lane));
    Pressure p = get_Pressure(&s->pressure, lane);
    Opening opening = {0, 0};
    if (!is_dead(e, lane) && (voids > 0 || p.value < -most)) {
      const Real part = (Real)(voids / (cube * volume));
      opening.growth = void_growth(p, most, part);
      p.value += p.stiffness * opening.growth;
      opening.work = -p.value * opening.growth;
      set_Pressure(&s->pressure, lane, p);
      e->state.voids[lane] = opening.growth > -part ? voids + cube * volume * opening.growth : 0;
      e->state.dissipated[lane] += units->energy * volume * opening.work;
    }
    set_Opening(out, lane, opening);
  }
}

// The way to failure by the nearer of two criteria, where the strain and the damage are so much
// above the element's own. It fails at 1.
INLINE double wear_of(const Material *m, ElementState state, int lane, double strain,
                      double damage) {
  const double by_strain =
                   m->failure_strain > 0 ? (state.strain[lane] + strain) / m->failure_strain : 0,
               by_damage = fractures(m) ? state.damage[lane] + damage : 0;
  return by_strain > by_damage ? by_strain : by_damage;
}

// The strength falls in proportion to a displacement, which is the element's size times its
// inelastic strain. A crack between stiff neighbours opens by the same amount as one that necks, if
// a third of the voids counts as strain. With the part D of its strength gone, a crack has taken
// 1 - (1 - D)² of the fracture energy.
DEVICE double softened(const Elements *e, int lane, double strain, double work) {
  const Material *m = e->material;
  const Real volume = shape_at(e->shape, lane).volume;
  const double size = e->units->length * cube_root(m->hex ? volume : 6 * volume);
  const double left = 1 - e->state.softening[lane];
  if (m->softening_displacement > 0) return 1 - left + size * strain / m->softening_displacement;
  const double left2 = left * left - size * work / m->softening_energy;
  return left2 > 0 ? 1 - sqrt(left2) : 1;
}

// An element begins to soften once it `fails`, and from then on the strain and the work count.
DEVICE void soften_lane(const Elements *e, const Stages *s, int lane, bool fails, double strain,
                        double work) {
  const ElementState state = e->state;
  if (state.onset[lane] > 0) {
    const double softening = softened(e, lane, strain, work);
    state.failed[lane] |= 1 - softening <= LEAST_INTEGRITY;
    state.softening[lane] = softening < 1 ? softening : 1;
  } else if (fails) {
    const double strength = get_Real(&s->integrity, lane) * state.yield[lane];
    const double ratio = -e->units->stress * get_Pressure(&s->pressure, lane).value / strength;
    state.onset[lane] = ratio > 1. / 3 && ratio < INFINITY ? ratio : 1. / 3;
  }
}

// Few lanes have met a criterion, so they are taken one at a time.
STAGE void soften(const Elements *restrict e, const Stages *restrict s,
                  const PackedOpening *restrict opening) {
  const Material *m = e->material;
  for (int lane = 0; lane < WIDTH; lane++) {
    if (is_dead(e, lane)) continue;
    const Opening o = get_Opening(opening, lane);
    const bool flows = get_Real(&s->excess, lane) > 0;
    const double strain = flows ? get_Real(&s->increment, lane) * get_Real(&s->j, lane) : 0;
    soften_lane(e, s, lane,
                wear_of(m, e->state, lane, 0, 0) >= 1 ||
                    (m->spall_fails && e->state.voids[lane] > 0),
                strain + rmax(o.growth, 0) / 3,
                (flows ? plastic_work(s, lane) : 0) + e->units->stress * o.work);
  }
}

DEVICE void mark_failed(const Elements *e, const double *measure, double limit) {
  bool *failed = e->state.failed;
  FOR_LANES (lane) failed[lane] |= measure[lane] >= limit;
}

// After the trial of an elastic step. Returns whether any lane flowed.
DEVICE bool flow_and_fail(const Elements *e, const PackedMat3 *edges, Stages *s) {
  const Material *m = e->material;
  PackedOpening opening;
  if (weakens(m)) weaken(e, s);
  if (has_voids(m)) open_voids(e, s, &opening);
  const bool kinematic = e->general && m->kinematic_hardening > 0;
  const bool flows = kinematic ? flow_kinematically(e, edges, s) : any_above(&s->excess, 0);
  if (flows && !kinematic) flow(e, s);
  if (softens(m)) {
    soften(e, s, &opening);
    return flows;
  }
  if (flows && m->failure_strain > 0) mark_failed(e, e->state.strain, m->failure_strain);
  if (flows && fractures(m)) mark_failed(e, e->state.damage, 1);
  if (m->spall_fails) mark_failed(e, e->state.voids, DBL_MIN);
  return flows;
}

#endif

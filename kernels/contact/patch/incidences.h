// Each touched particle's list of its constraints, over which it sums their impulses.
//
// A constraint has a slot in each of its particles' lists. Those are sorted, which fixes the order
// of the sums. A coarse body's node can have thousands, too many for one thread of a GPU. There the
// constraints that it does not lead are a crowd: they have no slots, and add to exact sums, which
// need no order. The complement of such a constraint's slot is its stripe of those.
#pragma once

#include "constraint.h"

DEVICE void allot_slots(const World *w, int32_t index) {
  Touched *t = &w->patches.touching[index];
  Roster *roster = &w->patches.roster[t->particle];
  int32_t *counts = w->grid.counts->of;
  const int32_t stripes = BY_BACKEND(0, imin(roster->joined / CROWD, MOST_CROWD_STRIPES));
  const int32_t slots = roster->led + (stripes ? 0 : roster->joined);
  t->slots.first = atomic_add(&counts[INCIDENCES], slots);
  t->slots.end = t->slots.first + slots;
  t->crowd.first = stripes ? atomic_add(&counts[CROWD_STRIPES], stripes) : 0;
  t->crowd.end = t->crowd.first + stripes;
  roster->enlisted = index;
}

DEVICE CrowdSum *crowd_at(const World *w, int32_t slot) {
  return BY_BACKEND(false, slot < 0) ? &w->patches.crowd[~slot] : NULL;
}

DEVICE void hand_over_impulse(const World *w, int32_t slot, Vec3 impulse) {
  CrowdSum *crowd = crowd_at(w, slot);
  if (crowd)
    add_vector_exactly(crowd->impulse, scale(w->model.scales.per_impulse, impulse));
  else
    w->patches.impulse[slot] = vec4(impulse, 0);
}

// A slot has been the order of its arrival. Those that are led fill a list from its start, and the
// others from its end.
DEVICE void file_incidences(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  READ_WHOLE(Constraint, c, p->constraint[index]);
  FOR_PARTICLES (i, c) {
    const Touched *t = &p->touching[p->roster[c->particle[i]].enlisted];
    if (i > 0 && length(t->crowd)) {
      const int32_t slot = ~(t->crowd.first + c->slot[i] % length(t->crowd));
      p->constraint[index].slot[i] = slot;
      add_exactly(&p->crowd[~slot].share, fabs(c->weight[i]));
      hand_over_impulse(w, slot, nodal_impulse(c, c->impulse, i));
    } else {
      p->incidence[i == 0 ? t->slots.first + c->slot[i] : t->slots.end - 1 - c->slot[i]] =
          STRIDE * index + i;
    }
  }
}

// Of two incidences at one particle. The order depends only on what their constraints are.
DEVICE bool comes_before(const World *w, int32_t a, int32_t b) {
  const Constraint *p = &w->patches.constraint[a / STRIDE], *q = &w->patches.constraint[b / STRIDE];
  UNROLL
  for (int i = 0; i < MOST_PARTICLES; i++)
    if (p->particle[i] != q->particle[i]) return p->particle[i] < q->particle[i];
  if (p->kind != q->kind) return p->kind < q->kind;
  if (p->parted != q->parted) return q->parted;
  if (p->kind == ON_ROUND && p->round.obstacle != q->round.obstacle)
    return p->round.obstacle < q->round.obstacle;
  // Wedges that share an edge make twin constraints, and either may be the first to take the store.
  if (p->store.energy != q->store.energy) return p->store.energy < q->store.energy;
  if (p->least_speed != q->least_speed) return p->least_speed < q->least_speed;
  return p->normal.x + 2 * p->normal.y + 5 * p->normal.z <
         q->normal.x + 2 * q->normal.y + 5 * q->normal.z;
}

// Shell's sort, since a CPU's lists can be long.
DEVICE void sort_incidences(const World *w, int32_t *incidence, int32_t count) {
  int32_t stride = 1;
  while (stride < count / 9) stride = 3 * stride + 1;
  for (; stride > 0; stride /= 3)
    for (int32_t i = stride; i < count; i++) {
      int32_t moving = incidence[i], at = i;
      for (; at >= stride && comes_before(w, moving, incidence[at - stride]); at -= stride)
        incidence[at] = incidence[at - stride];
      incidence[at] = moving;
    }
}

// Gives a particle's constraints their slots, with the impulses that they start from. Returns the
// sum of their weights at it.
DEVICE double settle_slots(const World *w, const Touched *t) {
  const Patches *p = &w->patches;
  const Roster empty = ZERO;
  p->roster[t->particle] = empty;
  sort_incidences(w, &p->incidence[t->slots.first], length(t->slots));
  double share = 0;
  FOR_EACH (slot, t->slots) {
    Constraint *c = &p->constraint[p->incidence[slot] / STRIDE];
    const int i = p->incidence[slot] % STRIDE;
    share += fabs(c->weight[i]);
    p->impulse[slot] = vec4(nodal_impulse(c, c->impulse, i), 0);
    c->slot[i] = slot;
  }
  if (!length(t->crowd)) return share;
  return share + take_exact_sum(&p->crowd[t->crowd.first].share, length(t->crowd), sizeof(CrowdSum),
                                one_lane());
}

// Of all that has been handed over to a particle since it last took this.
DEVICE Vec3 take_impulse(const World *w, const Touched *t) {
  const Patches *p = &w->patches;
  Vec4 sum = zero4();
  FOR_EACH (slot, t->slots) sum = sum + p->impulse[slot];
  if (!length(t->crowd)) return vector_part(sum);
  return add_scaled(vector_part(sum), 1 / w->model.scales.per_impulse,
                    take_exact_vector(p->crowd[t->crowd.first].impulse, length(t->crowd),
                                      sizeof(CrowdSum), one_lane()));
}

DEVICE void hand_over_mass(const World *w, const Constraint *c) {
  FOR_PARTICLES (i, c) {
    CrowdSum *crowd = crowd_at(w, c->slot[i]);
    if (crowd) atomic_max(&crowd->least_mass, ~bits_of(c->normal_mass));
  }
}

// Of the normal masses of a particle's constraints.
DEVICE double take_least_mass(const World *w, const Touched *t) {
  const Patches *p = &w->patches;
  double least = INFINITY;
  FOR_EACH (slot, t->slots)
    least = rmin(least, p->constraint[p->incidence[slot] / STRIDE].normal_mass);
  FOR_EACH (stripe, t->crowd) {
    least = rmin(least, from_bits(~p->crowd[stripe].least_mass));
    p->crowd[stripe].least_mass = 0;
  }
  return least;
}

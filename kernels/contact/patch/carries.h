// What a particle's constraints hand on to the next step, and which do so if there are too many.
#pragma once

#include "constraint.h"

// Two balls cannot be formed again as a parted pair, and so hand on no particles. A parted pair
// of rigid things that still close might wait for ever, since its store does not fade.
DEVICE Carry carry_over(const World *w, const Constraint *c, Vec3 last_u, Vec3 u) {
  const Model *m = &w->model;
  const Clock *clock = w->state.clock;
  const Vec3 n = c->normal;
  bool stuck = norm2(tangential(c->impulse, n)) < square(0.999 * c->friction * dot(c->impulse, n));
  Store store = c->store;
  store.last_speed = dot(last_u, n);
  double resting_speed = 0;
  FOR_PARTICLES (i, c)
    if (store.rigid)
      resting_speed = rmax(resting_speed, resting_speed_of(w, m->particle_node[c->particle[i]]));
  const bool drops_store =
      !c->keeps_store || (c->parted && store.rigid && is_closing(store, c->normal_mass, dot(u, n)));
  Carry carry = {c->partner,
                 {(float)n.x, (float)n.y, (float)n.z},
                 scale(1 / clock->kick, c->impulse),
                 stuck ? tangential(add_scaled(c->slip, clock->next_step, u), n) : zero3(),
                 rmin(c->gap + c->shift + clock->next_step * dot(u, n), 0),
                 drops_store ? 0
                             : store_after(w, store, c->normal_mass, dot(c->impulse, n), dot(u, n),
                                           resting_speed),
                 {0, 0, 0, c->kind == ON_ROUND ? c->round.obstacle : 0},
                 c->kind,
                 (uint8_t)(c->kind == ON_ROUND && c->round.ball >= 0 ? 0 : c->count),
                 c->parted};
  FOR_PARTICLES (i, c)
    if (i > 0)
      carry.other[i - 1] = m->copies.own ? m->whole_particle[c->particle[i]] : c->particle[i];
  return carry;
}

// In case there is no room for all of a particle's carries, those on facets come first, and parted
// pairs last.
enum { PRECEDENCES = 3 };

// The constraint in this slot, if the particle is its first and it has this precedence; or NULL.
DEVICE const Constraint *led_by(const World *w, int32_t slot, int precedence) {
  const int32_t incidence = w->patches.incidence[slot];
  const Constraint *c = &w->patches.constraint[incidence / STRIDE];
  return incidence % STRIDE == 0 && precedence == (c->parted ? 2 : c->kind != ON_FACET) ? c : NULL;
}

DEVICE Vec3 point_of(const World *w, const Constraint *c) {
  if (c->kind == ON_ROUND) return c->round.point;
  const Vec3 first = present_position(w, c->particle[0]);
  return c->kind == ON_EDGES
             ? add_scaled(first, c->weight[1], sub(present_position(w, c->particle[1]), first))
             : first;
}

// A carry that finds no room leaves its store to the n that face the same way. If they are at xᵢ
// from their mean and it is at x, each gets the part 1/n + xᵢ·(Σ xⱼ ⊗ xⱼ)⁻¹ x. That keeps the
// store's centre, so a rigid body that lands squarely on many things leaves without a spin.
DEVICE void bequeath(const Carry *lost, Vec3 point, const Vec3 *points, Carry *kept) {
  int heirs = 0;
  Vec3 sum = zero3();
  bool is_heir[MAX_CARRIES];
  for (int i = 0; i < MAX_CARRIES; i++) {
    is_heir[i] = dot(normal_of(&kept[i]), normal_of(lost)) > LIKE_NORMALS;
    if (is_heir[i]) heirs++, sum = add(sum, sub(points[i], point));
  }
  if (!heirs) return;
  const Vec3 to_mean = scale(1. / heirs, sum);
  Vec3 x[MAX_CARRIES];
  Mat3 spread = mat_diagonal(1e-3 * norm2(to_mean)); // since they may lie on a line, or at a point
  for (int i = 0; i < MAX_CARRIES; i++) {
    x[i] = is_heir[i] ? sub(sub(points[i], point), to_mean) : zero3();
    spread = mat_add(spread, mat_add(outer(x[i], x[i]), mat_diagonal(1e-3 * norm2(x[i]))));
  }
  const double volume = determinant(spread);
  const Vec3 slope = scale(volume > 0 ? -1 / volume : 0, mat_apply(cofactor(spread), to_mean));
  for (int i = 0; i < MAX_CARRIES; i++)
    if (is_heir[i]) kept[i].store += lost->store * (1. / heirs + dot(x[i], slope));
}

// A part can be negative. The others pay for that, or they would give more than all had taken.
DEVICE void settle_debts(Carry *kept) {
  double total = 0, credit = 0;
  for (int i = 0; i < MAX_CARRIES; i++) total += kept[i].store, credit += rmax(kept[i].store, 0);
  for (int i = 0; i < MAX_CARRIES; i++)
    kept[i].store = total > 0 ? rmax(kept[i].store, 0) * total / credit : total / MAX_CARRIES;
}

// Whether the i-th of `count` is among `room` that are evenly spaced from the first to the last.
INLINE bool has_room(int64_t i, int32_t count, int32_t room) {
  return room < 2 || room >= count ? i < room : i * (room - 1) % (count - 1) < room - 1;
}

// Fills the memory of a particle that leads too many constraints. The first pass chooses those that
// stay, and the second hands them the others' stores.
DEVICE void thin_out(const World *w, Range slots, Carry *kept) {
  Vec3 points[MAX_CARRIES];
  for (int pass = 0; pass < 2; pass++)
    for (int32_t precedence = 0, taken = 0; precedence < PRECEDENCES; precedence++) {
      const int32_t room = MAX_CARRIES - taken;
      int32_t count = 0, i = 0;
      FOR_EACH (slot, slots) count += led_by(w, slot, precedence) != NULL;
      FOR_EACH (slot, slots) {
        const Constraint *c = led_by(w, slot, precedence);
        if (!c) continue;
        const bool stays = has_room(i++, count, room);
        taken += stays;
        if (stays != (pass == 0)) continue;
        const Carry carry =
            carry_over(w, c, velocity_across(w, c, LAST), velocity_across(w, c, SETTLED));
        if (stays)
          kept[taken - 1] = carry, points[taken - 1] = point_of(w, c);
        else
          bequeath(&carry, point_of(w, c), points, kept);
      }
    }
  settle_debts(kept);
}

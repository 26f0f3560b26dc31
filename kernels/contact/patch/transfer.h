// The affine transfers between a member and the samples of its plane, through the patches.
//
// With weights w that sum to 1 and r from the mean point, the plane moves as the rigid fit
//   v̄ = Σ w v,   ω = I⁻¹ Σ w r × v,
// and an impulse J on the member at offset D goes back as -w (J + Ω × r) with Ω = I⁻¹ (D × J).
// Since Σ w r = 0 and Σ w r × (Ω × r) = I Ω, the samples get the force -J and the torque -D × J.
#pragma once

#include "contact/ledger.h"
#include "planes.h"

// share / mass: how far a unit impulse moves a node, if all its constraints push alike.
DEVICE double mobility_at(const World *w, const Anchor *anchor) {
  const Model *m = &w->model;
  double mobility = 0;
  for (int c = 0; c < anchor_nodes(anchor); c++) {
    int32_t node = anchor->node[c];
    if (m->fixed[node] != FIXED_XYZ)
      mobility +=
          anchor->weight[c] * w->patches.load[m->node_particle[node]].share / w->state.mass[node];
  }
  return mobility;
}

INLINE void add_flow(Flow *sum, double weight, const Flow *flow) {
  sum->linear = sum->linear + weight * flow->linear;
  sum->angular = sum->angular + weight * flow->angular;
}

DEVICE Flow sum_flows(const Link *link, Range links, const Flow *flow) {
  Flow sum = ZERO;
  FOR_EACH (i, links) add_flow(&sum, link[i].weight, &flow[link[i].item]);
  return sum;
}

DEVICE void set_motion(const World *w, int32_t index, Instant when) {
  const Member *member = &w->patches.member[index];
  Vec3 v = value_at(&member->anchor, when == NOW ? w->state.velocity : w->state.last_velocity);
  Flow motion = {vec4(v, mobility_at(w, &member->anchor)), vec4(cross(member->place, v), 0)};
  (when == NOW ? w->patches.motion : w->patches.last_motion)[index] = motion;
}

DEVICE void scatter_motion(const World *w, int32_t patch, Instant when) {
  const Patches *p = &w->patches;
  (when == NOW ? p->flow : p->last_flow)[patch] =
      sum_flows(p->link, p->lists[patch].links, (when == NOW ? p->motion : p->last_motion));
}

DEVICE void read_motion(const World *w, int32_t member) { set_motion(w, member, NOW); }
DEVICE void follow_lattice(const World *w, int32_t member) { set_motion(w, member, NOW); }
DEVICE void scatter_velocity(const World *w, int32_t patch) { scatter_motion(w, patch, NOW); }

// The work of friction also needs the velocities before the step.
DEVICE bool has_friction(const World *w) {
  return w->model.friction_classes > 1 || w->model.contact.friction > 0;
}

DEVICE void read_outcome(const World *w, int32_t member) {
  set_motion(w, member, NOW);
  if (has_friction(w)) set_motion(w, member, BEFORE);
}

DEVICE void scatter_outcome(const World *w, int32_t patch) {
  scatter_motion(w, patch, NOW);
  if (has_friction(w)) scatter_motion(w, patch, BEFORE);
}

// The member's velocity relative to its plane, and the mean mobility of the plane's samples.
DEVICE Vec4 relative_motion(const World *w, int32_t index, int32_t label, Instant when) {
  const Patches *p = &w->patches;
  const Member *member = &p->member[index];
  const Plane *plane = &p->plane[member->first_plane + label];
  Flow sum = ZERO;
  for (int32_t i = member->first_term[0]; i < member->first_term[8]; i++)
    if (p->term[i].label == label)
      add_flow(&sum, p->term[i].weight, &(when == NOW ? p->flow : p->last_flow)[p->term[i].item]);
  Vec3 mean = vector_part(sum.linear),
       own = vector_part((when == NOW ? p->motion : p->last_motion)[index].linear);
  Vec3 spin = mat_apply(full(plane->inverse_inertia),
                        sub(vector_part(sum.angular), cross(plane->center, mean)));
  return vec4(sub(own, add(mean, cross(spin, plane->offset))), sum.linear[3]);
}

// Gives the member the impulse, and the plane its opposite.
DEVICE void exchange(const Patches *p, Member *member, int32_t label, Vec3 impulse, double share) {
  Plane *plane = &p->plane[member->first_plane + label];
  Vec3 twist = mat_apply(full(plane->inverse_inertia), cross(impulse, plane->offset));
  Flow change = {vec4(sub(cross(plane->center, twist), impulse), share), vec4(twist, 0)};
  plane->impulse = add(plane->impulse, impulse);
  p->change[member->first_plane + label] = change;
  member->load = member->load + vec4(impulse, share);
}

// Counts the terms of constraints into the ends of their patches' lists, and places them there too.
DEVICE void deal_reactions(const Patches *p, const Site *site, bool place) {
  FOR_EACH (i, site->links) {
    Neighbor neighbor = p->neighbor[i];
    const Member *member = &p->member[p->sample[neighbor.sample].member];
    if (!member->engaged || neighbor.sample != member->samples.first) continue;
    for (int32_t t = member->first_term[neighbor.corner];
         t < member->first_term[neighbor.corner + 1]; t++) {
      Link term = p->term[t], reaction = {member->first_plane + term.label, 0, term.weight};
      if (term.label < 0 || !p->plane[reaction.item].engaged) continue;
      int32_t at = p->lists[term.item].reactions.end++;
      if (place) p->reaction[at] = reaction;
    }
  }
}

// There are no more reactions than terms, so they always have room.
DEVICE void list_reactions(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  const Site *site = &p->site[index];
  int32_t count = 0;
  deal_reactions(p, site, false);
  FOR_EACH (patch, site->patches) count += p->lists[patch].reactions.end;
  if (count == 0) return;
  int32_t first = atomic_add(&w->grid.counts->of[REACTIONS], count);
  FOR_EACH (patch, site->patches) {
    Range empty = {first, first};
    first += p->lists[patch].reactions.end;
    p->lists[patch].reactions = empty;
  }
  deal_reactions(p, site, true);
}

DEVICE void scatter_impulse(const World *w, int32_t patch) {
  const Patches *p = &w->patches;
  p->flow[patch] = sum_flows(p->reaction, p->lists[patch].reactions, p->change);
}

DEVICE void push(const World *w, int32_t particle, Vec4 load) {
  const Model *m = &w->model;
  int32_t node = m->particle_node[particle];
  Load *total = &w->patches.load[particle];
  total->impulse = add(total->impulse, vector_part(load));
  total->share += load[3];
  w->patches.touched[particle] = true;
  w->state.velocity[node] = add_scaled(w->state.velocity[node], 1 / w->state.mass[node],
                                       constrain(vector_part(load), m->fixed[node]));
}

// A lattice point keeps its load for its face's nodes to collect.
DEVICE void gather_impulse(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  Member *member = &p->member[index];
  Flow field = ZERO;
  FOR_EACH (i, member->samples) {
    const Sample *sample = &p->sample[i];
    Flow sum = ZERO;
    UNROLL
    for (int corner = 0; corner < 8; corner++)
      if (sample->patch[corner] >= 0)
        add_flow(&sum, corner_weight(member, corner), &p->flow[sample->patch[corner]]);
    add_flow(&field, sample->size, &sum);
  }
  member->load =
      member->load + field.linear + vec4(cross(vector_part(field.angular), member->place), 0);
  if (member->point >= w->model.particle_count) return;
  push(w, member->point, member->load);
  if (!has_lattice(w)) set_motion(w, index, NOW);
}

// A particle collects its part of the loads on the lattice points of its faces.
DEVICE void push_particle(const World *w, int32_t particle) {
  if (!w->patches.on_lattice[particle]) return;
  const Model *m = &w->model;
  const Patches *p = &w->patches;
  Vec4 load = zero4();
  for (int32_t i = m->first_corner[particle]; i < m->first_corner[particle + 1]; i++) {
    int32_t face = m->corner[i] / 3, end = first_lattice_point(w, face + 1);
    for (int32_t point = first_lattice_point(w, face); point < end; point++) {
      if (p->point[point].member < 0) continue;
      const Member *member = &p->member[p->point[point].member];
      load = load + member->anchor.weight[m->corner[i] % 3] * member->load;
    }
  }
  push(w, particle, load);
}

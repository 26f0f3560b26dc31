// The affine transfers between a member and the samples of its plane, through the patches.
//
// With weights w that sum to 1 and r from the mean point, the plane moves as the rigid fit
//   v̄ = Σ w v,   ω = I⁻¹ Σ w r × v,
// and an impulse J on the member at offset D goes back as -w (J + Ω × r) with Ω = I⁻¹ (D × J).
// Since Σ w r = 0 and Σ w r × (Ω × r) = I Ω, the samples get the force -J and the torque -D × J.
#pragma once

#include "../node.h"
#include "planes.h"

// share / mass: how far a unit impulse moves a node, if all its constraints push alike.
DEVICE double mobility_at(const World *w, const Anchor *anchor) {
  const Model *m = &w->model;
  double mobility = 0;
  for (int c = 0; c < (anchor->weight[0] == 1 ? 1 : 3); c++) {
    int32_t node = anchor->node[c];
    if (m->fixed[node] != FIXED_XYZ)
      mobility +=
          anchor->weight[c] * w->patches.load[m->node_particle[node]].share / w->state.mass[node];
  }
  return mobility;
}

INLINE void add_flow(Flow *flow, double weight, Quad linear, Vec3 angular) {
  flow->linear = flow->linear + weight * linear;
  flow->angular = add_scaled(flow->angular, weight, angular);
}

// `before` chooses v(n - 1/2) and not the current velocity.
DEVICE void scatter_motion(const World *w, int32_t index, bool before) {
  const Patches *p = &w->patches;
  const Site *site = &p->site[index];
  if (site->patch_count == 0) return;
  Flow none = ZERO;
  for (int32_t i = site->first_patch; i < site->first_patch + site->patch_count; i++)
    *(before ? &p->flow[i].before : &p->flow[i].now) = none;
  FOR_MEMBERS (p, site, corner, member) {
    Vec3 v = value_at(&member->anchor, before ? w->state.last_velocity : w->state.velocity);
    Quad linear = quad(v, mobility_at(w, &member->anchor));
    Vec3 angular = cross(corner_arm(w, member, corner), v);
    FOR_SAMPLES (p, member, sample) {
      PatchFlow *flow = &p->flow[sample->patch[corner]];
      add_flow(before ? &flow->before : &flow->now, corner_weight(member, corner) * sample->size,
               linear, angular);
    }
  }
}

DEVICE void scatter_velocity(const World *w, int32_t site) { scatter_motion(w, site, false); }

DEVICE void scatter_outcome(const World *w, int32_t site) {
  scatter_motion(w, site, false);
  if (w->model.friction_classes > 1 || w->model.contact.friction > 0) scatter_motion(w, site, true);
}

// The member's velocity relative to its plane, and the mean mobility of the plane's samples.
DEVICE Quad relative_motion(const World *w, const Member *member, int32_t label, bool before) {
  const Patches *p = &w->patches;
  const Plane *plane = &p->plane[member->first_plane + label];
  Flow sum = ZERO;
  FOR_TERMS (p, member, corner, term) {
    if (term->plane != label) continue;
    const Flow *flow = before ? &p->flow[term->patch].before : &p->flow[term->patch].now;
    Vec3 site = sub(plane->offset, corner_arm(w, member, corner));
    add_flow(&sum, term->weight, flow->linear,
             add(flow->angular, cross(site, vector_part(flow->linear))));
  }
  Vec3 spin = mat_apply(full(plane->inverse_inertia), sum.angular);
  Vec3 own = value_at(&member->anchor, before ? w->state.last_velocity : w->state.velocity);
  return quad(sub(own, add(vector_part(sum.linear), cross(spin, plane->offset))), sum.linear[3]);
}

// Gives the member the impulse, and the plane its opposite as a field about the member.
INLINE void exchange(Member *member, Plane *plane, Vec3 impulse, double share) {
  Vec3 twist = mat_apply(full(plane->inverse_inertia), cross(impulse, plane->offset));
  plane->impulse = add(plane->impulse, impulse);
  plane->change.linear = quad(sub(cross(twist, plane->offset), impulse), share);
  plane->change.angular = twist;
  member->load = member->load + quad(impulse, share);
}

DEVICE void scatter_impulse(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  const Site *site = &p->site[index];
  if (site->patch_count == 0) return;
  Flow none = ZERO;
  for (int32_t i = site->first_patch; i < site->first_patch + site->patch_count; i++)
    p->flow[i].now = none;
  FOR_MEMBERS (p, site, corner, member) {
    if (!member->engaged) continue;
    for (int32_t t = member->first_term[corner]; t < member->first_term[corner + 1]; t++) {
      Term term = p->term[t];
      if (term.plane < 0 || !p->plane[member->first_plane + term.plane].engaged) continue;
      const Flow *change = &p->plane[member->first_plane + term.plane].change;
      Vec3 shift = cross(corner_arm(w, member, corner), change->angular);
      add_flow(&p->flow[term.patch].now, term.weight, change->linear + quad(shift, 0),
               change->angular);
    }
  }
}

DEVICE void push(const World *w, int32_t particle, Quad load) {
  const Model *m = &w->model;
  int32_t node = m->particle_node[particle];
  Load *total = &w->patches.load[particle];
  total->impulse = add(total->impulse, vector_part(load));
  total->share += load[3];
  w->state.velocity[node] = add_scaled(w->state.velocity[node], 1 / w->state.mass[node],
                                       constrain(vector_part(load), m->fixed[node]));
}

// A lattice point keeps its load for its face's nodes to collect.
DEVICE void gather_impulse(const World *w, int32_t index) {
  const Patches *p = &w->patches;
  Member *member = &p->member[index];
  Quad load = member->load;
  FOR_SAMPLES (p, member, sample) {
    for (int corner = 0; corner < 8; corner++) {
      if (sample->patch[corner] < 0) continue;
      const Flow *flow = &p->flow[sample->patch[corner]].now;
      Quad field = flow->linear + quad(cross(flow->angular, corner_arm(w, member, corner)), 0);
      load = load + corner_weight(member, corner) * sample->size * field;
    }
  }
  member->load = load;
  if (member->point < w->model.particle_count) push(w, member->point, load);
}

// A particle collects its part of the loads on the lattice points of its faces.
DEVICE void push_particle(const World *w, int32_t particle) {
  if (!w->patches.load[particle].on_lattice) return;
  const Model *m = &w->model;
  const Patches *p = &w->patches;
  Quad load = zero4();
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

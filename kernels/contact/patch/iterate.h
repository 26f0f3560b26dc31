// The augury iterations: which planes are constraints, their impulses, and what they remember.
#pragma once

#include "transfer.h"

#define ENGAGING_GAP 0.05  // foreseen, in cells
#define WARM_START 0.9     // the part of its last force that a constraint starts from
#define REPAYMENT 0.5      // the part of owed overlap that one step pushes out
#define SLIP_REPAYMENT 0.3 // the same for slip
#define WELL_INSIDE 0.3    // a reach within which the gap is a fair measure of overlap

DEVICE double friction_between(const Model *m, int32_t a, int32_t b) {
  return m->friction[m->piece[a].friction_class * m->friction_classes + m->piece[b].friction_class];
}

INLINE Vec3 within_cone(const Plane *plane, double push, Vec3 drag) {
  push = rmax(push, 0);
  return add_scaled(clip(tangential(drag, plane->normal), plane->friction * push), push,
                    plane->normal);
}

DEVICE Carry recall(const World *w, const Member *member, const Plane *plane) {
  Carry none = ZERO;
  const Memory *memory = &w->patches.memory[member->point];
  for (int32_t i = 0; memory->step == w->state.clock->step && i < memory->count; i++)
    if (memory->carry[i].piece == plane->piece &&
        dot(memory->carry[i].normal, plane->normal) > LIKE_NORMALS)
      return memory->carry[i];
  return none;
}

// Two planes of one piece that meet in a ridge bound the solid together, so only the one that the
// member will be further out of can stop it. Otherwise bodies would snag on each other's edges.
INLINE bool is_overruled(const Plane *plane, const double *foreseen, int count, int i, double h) {
  for (int j = 0; j < count; j++) {
    const Plane *a = &plane[i], *b = &plane[j];
    bool ridge =
        a->piece == b->piece && dot(sub(a->offset, b->offset), sub(a->normal, b->normal)) < 0.1 * h;
    if (ridge && foreseen[j] > foreseen[i]) return true;
  }
  return false;
}

// A member that has come in under an edge has overlap that no constraint let in. Pushing it out
// would add energy. Leaning the normal against its sliding makes it climb out instead, as on a
// ramp, and a constraint along its own normal does no work.
INLINE Vec3 climbing_normal(const Plane *plane, Vec3 u, double h) {
  double slope = rmin(3 * (-plane->gap / h - 0.03), 0.5);
  Vec3 sliding = tangential(u, plane->normal);
  double speed = norm(sliding) + 1e-3 * norm(u); // so that round-off cannot choose the direction
  if (!(slope > 0 && speed > 0)) return plane->normal;
  return unit(add_scaled(plane->normal, -slope / speed, sliding));
}

DEVICE void engage(const World *w, Member *member, int32_t label, Vec3 u) {
  Plane *plane = &w->patches.plane[member->first_plane + label];
  Carry carry = recall(w, member, plane);
  member->engaged = true;
  // Debris that is caught between two surfaces would climb both, and wedge them apart.
  if (!is_free(&w->patches, member))
    plane->normal = climbing_normal(plane, u, w->model.contact.grid_size);
  plane->friction = friction_between(&w->model, member->piece, plane->piece);
  plane->owed = plane->gap > 0 ? plane->gap : rmax(plane->gap, carry.owed);
  plane->slip = carry.slip;
  plane->impulse = zero3();
  Vec3 start = scale(WARM_START * w->state.clock->kick, carry.force);
  exchange(&w->patches, member, label, within_cone(plane, dot(start, plane->normal), start), 1);
}

DEVICE void foresee(const World *w, int32_t index) {
  Member *member = &w->patches.member[index];
  int32_t count = member->plane_count;
  member->load = zero4();
  if (count == 0) return;
  Plane *plane = &w->patches.plane[member->first_plane];
  double foreseen[MAX_PLANES], h = w->model.contact.grid_size;
  Vec3 u[MAX_PLANES];
  for (int32_t i = 0; i < count; i++) {
    u[i] = vector_part(relative_motion(w, index, i, NOW));
    foreseen[i] = plane[i].gap + w->state.clock->next_step * dot(u[i], plane[i].normal);
  }
  for (int32_t i = 0; i < count; i++)
    plane[i].engaged =
        foreseen[i] <= ENGAGING_GAP * h && !is_overruled(plane, foreseen, count, i, h);
  for (int32_t i = 0; i < count; i++)
    if (plane[i].engaged) engage(w, member, i, u[i]);
}

// One projected Jacobi sweep. Dividing each node's mass among the constraints that act on it keeps
// them from overshooting together; the rotation of the plane adds its reach to their mobility.
//
// A gap may close. Overlap is pushed out only as far as this constraint let it in: the surface
// that patches give jumps as they come and go, and pushing on those jumps would add energy.
DEVICE void relax(const World *w, int32_t index) {
  Member *member = &w->patches.member[index];
  member->load = zero4();
  if (!member->engaged) return;
  double own = w->patches.motion[index].linear[3], rate = 1 / w->state.clock->next_step;
  for (int32_t i = 0; i < member->plane_count; i++) {
    Plane *plane = &w->patches.plane[member->first_plane + i];
    if (!plane->engaged) continue;
    Vec4 motion = relative_motion(w, index, i, NOW);
    Vec3 u = vector_part(motion), impulse = zero3();
    Sym3 turn = plane->inverse_inertia;
    double side_reach = norm2(plane->offset) * rmax(turn.xx, rmax(turn.yy, turn.zz));
    double normal_mobility = own + (1 + plane->reach) * motion[3];
    double side_mobility = own + (1 + rmax(plane->reach, side_reach)) * motion[3];
    if (normal_mobility > 0) {
      double closing =
          dot(u, plane->normal) + rate * (plane->gap > 0 ? 1 : REPAYMENT) * plane->owed;
      Vec3 sliding = add_scaled(u, rate * SLIP_REPAYMENT, plane->slip);
      impulse = within_cone(plane, dot(plane->impulse, plane->normal) - closing / normal_mobility,
                            add_scaled(plane->impulse, -1 / side_mobility, sliding));
    }
    exchange(&w->patches, member, i, sub(impulse, plane->impulse), 0);
  }
}

DEVICE Carry carry_over(const World *w, const Plane *plane, Vec3 u) {
  const Clock *clock = w->state.clock;
  double push = dot(plane->impulse, plane->normal);
  bool stuck = norm(tangential(plane->impulse, plane->normal)) < 0.999 * plane->friction * push;
  Carry carry = {plane->piece, plane->normal, scale(1 / clock->kick, plane->impulse),
                 stuck ? tangential(add_scaled(plane->slip, clock->next_step, u), plane->normal)
                       : zero3(),
                 rmin(plane->owed + clock->next_step * dot(u, plane->normal), 0)};
  return carry;
}

DEVICE void note_overlap(const World *w, const Member *member, const Plane *plane) {
  const Piece *piece = w->model.piece;
  double edge = rmin(piece[member->piece].edge, piece[plane->piece].edge);
  if (plane->gap < 0 && plane->reach < WELL_INSIDE && !is_free(&w->patches, member))
    atomic_max(&w->state.clock->max.overlap, bits_of(-plane->gap / edge));
}

// Keeps what the particle's constraints will need in the next step, and books this one.
DEVICE void remember(const World *w, int32_t particle) {
  const Patches *p = &w->patches;
  if (!p->touched[particle]) return;
  int32_t index = p->point[particle].member;
  const Member *member = index < 0 ? NULL : &p->member[index];
  double friction_before = 0, friction_after = 0;
  if (member && member->engaged) {
    Memory *memory = &p->memory[particle];
    memory->step = w->state.clock->step + 1;
    memory->count = 0;
    for (int32_t i = 0; i < member->plane_count; i++) {
      const Plane *plane = &p->plane[member->first_plane + i];
      if (!plane->engaged) continue;
      Vec3 u = vector_part(relative_motion(w, index, i, NOW));
      memory->carry[memory->count++] = carry_over(w, plane, u);
      if (w->model.particle_node[particle] < w->model.node_count) note_overlap(w, member, plane);
      if (plane->friction == 0) continue;
      Vec3 drag = tangential(plane->impulse, plane->normal);
      friction_before += dot(drag, vector_part(relative_motion(w, index, i, BEFORE)));
      friction_after += dot(drag, u);
    }
    if (w->model.copies.own) atomic_max(&w->state.clock->next_carries, (uint64_t)memory->count);
  }
  Load load = p->load[particle], none = ZERO;
  record_impulse(w, w->model.particle_node[particle], load.impulse, friction_before, friction_after,
                 &w->state.ledger[particle]);
  p->load[particle] = none;
  p->touched[particle] = largest_magnitude(load.impulse) != 0 || (member && member->engaged);
}

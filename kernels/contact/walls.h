// What rigid walls and planes of symmetry do to one node's velocity.
#pragma once

#include "world/world.h"

// A node may reach the wall in this step but not cross it. Friction then takes what sliding it can.
INLINE Vec3 velocity_at_wall(const Wall *wall, Vec3 position, Vec3 velocity, unsigned fixed,
                             double step) {
  Vec3 way_out = constrain(wall->normal, fixed);
  double gap = dot(sub(position, wall->point), wall->normal), freedom = norm2(way_out);
  double excess = -dot(velocity, wall->normal) - gap / step;
  if (!(excess > 0 && freedom > 1e-6)) return velocity;
  double push = excess / freedom;
  velocity = add_scaled(velocity, push, way_out);
  Vec3 sliding = tangential(constrain(tangential(velocity, wall->normal), fixed), unit(way_out));
  return sub(velocity, clip(sliding, wall->friction * push));
}

// Most nodes do, by far, and this tells so without a division.
DEVICE bool clears_walls(const World *w, Vec3 position, Vec3 velocity) {
  const Vec3 ahead = add_scaled(position, 2 * w->state.clock->next_step, velocity);
  bool clear = true;
  for (const Wall *wall = w->model.wall; wall < w->model.wall + w->model.wall_count; wall++)
    clear &= rmin(dot(sub(ahead, wall->point), wall->normal),
                  dot(sub(position, wall->point), wall->normal)) > 0;
  return clear;
}

DEVICE Vec3 within_walls(const World *w, Vec3 position, Vec3 velocity, unsigned fixed) {
  for (int32_t i = 0; i < w->model.wall_count; i++)
    velocity =
        velocity_at_wall(&w->model.wall[i], position, velocity, fixed, w->state.clock->next_step);
  return velocity;
}

INLINE Vec3 inward(int side) { return scale(side % 2 ? -1 : 1, unit_axis(side / 2)); }

// A plane of symmetry is a smooth wall, at a side of the model's bounding box. `sides` has a bit
// for each that stops this node.
DEVICE Vec3 within_symmetry(const World *w, unsigned sides, Vec3 position, Vec3 velocity,
                            unsigned fixed) {
  UNROLL
  for (int side = 0; side < BOX_SIDES; side++) {
    if (!(sides >> side & 1)) continue;
    Wall plane = {scale(w->model.symmetry.coordinate[side], unit_axis(side / 2)), inward(side), 0};
    velocity = velocity_at_wall(&plane, position, velocity, fixed, w->state.clock->next_step);
  }
  return velocity;
}

// The planes of symmetry that hold a node, as a bit for each.
INLINE unsigned planes_holding(const Symmetry *symmetry, Vec3 position, unsigned fixed) {
  unsigned sides = 0;
  UNROLL
  for (int side = 0; side < BOX_SIDES; side++) {
    double off = fabs(component(position, side / 2) - symmetry->coordinate[side]);
    if (fixed >> side / 2 & 1 && off <= symmetry->tolerance) sides |= 1U << side;
  }
  return sides & symmetry->sides;
}

// The deformed surface around one particle.
#pragma once

#include "world/world.h"

// Points outward, and is as long as the face is large.
INLINE Vec3 face_area(const Vec3 *position, Face face) {
  Vec3 apex = position[face.node[0]];
  return scale(0.5, cross(sub(position[face.node[1]], apex), sub(position[face.node[2]], apex)));
}

DEVICE bool is_exposed(const World *w, Face face) {
  const bool *eroded = w->state.eroded;
  return (face.behind < 0 || !eroded[face.behind]) && (face.in_front < 0 || eroded[face.in_front]);
}

// Zero for a node that erosion has set free.
DEVICE Vec3 particle_normal(const World *w, int32_t particle) {
  const Model *m = &w->model;
  Vec3 area = zero3();
  for (int32_t i = m->first_corner[particle]; i < m->first_corner[particle + 1]; i++)
    if (is_exposed(w, m->face[m->corner[i] / 3]))
      area = add(area, face_area(w->state.position, m->face[m->corner[i] / 3]));
  return unit(area);
}

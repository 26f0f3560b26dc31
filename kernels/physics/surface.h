// The deformed surface around one particle.
#pragma once

#include "world.h"

// Points outward, and is as long as the face is large.
INLINE Vec3 face_area(const Vec3 *position, Face face) {
  Vec3 apex = position[face.node[0]];
  return scale(0.5, cross(sub(position[face.node[1]], apex), sub(position[face.node[2]], apex)));
}

DEVICE Vec3 particle_normal(const World *w, int32_t particle) {
  const Model *m = &w->model;
  Vec3 area = zero3();
  for (int32_t i = m->first_corner[particle]; i < m->first_corner[particle + 1]; i++)
    area = add(area, face_area(w->state.position, m->face[m->corner[i] / 3]));
  return unit(area);
}

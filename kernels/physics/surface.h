// The deformed surface around one particle.
#pragma once

#include "world.h"

// A third of the face's outward area vector: the part that belongs to its corner at `apex`.
DEVICE Vec3 wedge_area(const World *w, Vec3 apex, Wedge wedge) {
  const Vec3 *x = w->state.position;
  return scale(1. / 6, cross(sub(x[wedge.next], apex), sub(x[wedge.previous], apex)));
}

DEVICE Vec3 particle_normal(const World *w, int32_t particle) {
  const Model *m = &w->model;
  Vec3 apex = w->state.position[m->particle_node[particle]], area = zero3();
  for (int32_t i = m->first_wedge[particle]; i < m->first_wedge[particle + 1]; i++)
    area = add(area, wedge_area(w, apex, m->wedge[i]));
  return unit(area);
}

// When an element fails, and what that exposes.
#pragma once

#include "state.h"
#include "world/world.h"

INLINE bool has_failed(const Material *m, const ElementState *s, double volume) {
  return s->plastic.damage >= 1 ||
         (m->failure_strain > 0 && s->plastic.strain >= m->failure_strain) ||
         (m->erodes_inverted && volume <= 0) || stable_step(s->frequency2) < m->eroding_step;
}

DEVICE void expose_nodes(const World *w, const StatefulTet *place) {
  for (int c = 0; c < 4; c++)
    if (w->model.node_particle[place->node[c]] >= 0)
      w->state.interior[w->model.node_particle[place->node[c]]] = false;
}

// The passes that only a run on several ranks has.
#pragma once

#include "contact/apic/data.h"
#include "element/volume.h"

// Another rank's element has eroded at one of this rank's nodes.
DEVICE void follow_erosion(const World *w, int32_t copy) {
  int32_t index = w->model.state_count + copy;
  if (w->state.eroded[index]) expose_nodes(w, index);
}

enum { TRAVEL_GROUP = 16 }; // particles, which make one offer

DEVICE void measure_travel(const World *w, int32_t group) {
  const Copies *c = &w->model.copies;
  Vec3 low = vec3(INFINITY, INFINITY, INFINITY), high = scale(-1, low);
  for (int32_t i = group * TRAVEL_GROUP; i < imin((group + 1) * TRAVEL_GROUP, c->own); i++) {
    Vec3 travel = sub(w->state.position[w->model.particle_node[c->first_own + i]],
                      w->model.ghost_origin[c->first_own + i]);
    low = min3(travel, low);
    high = max3(travel, high);
  }
  if (low.x <= high.x) report_extent(&w->state.clock->max.travel, low, high);
}

// Each rank sorts its particles in its own order, so their fields travel in the unsorted one.
DEVICE void export_field(const World *w, int32_t i) {
  if (!is_spare(w, i)) w->transfer.field[w->grid.sorted[i]] = w->transfer.packed[i].field;
}

DEVICE void import_field(const World *w, int32_t i) {
  if (!is_spare(w, i)) w->transfer.packed[i].field = w->transfer.field[w->grid.sorted[i]];
}

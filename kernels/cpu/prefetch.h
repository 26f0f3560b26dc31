// What a pass will need for a later item, and the hardware cannot foresee.
//
// The surface's nodes lie scattered among the rest, and the elements sweep them out of the caches
// in every step. A GPU runs other threads while it waits for them; a CPU has to ask in good time.
#pragma once

#include "step/passes.h"
#include "support/machine.h"

#include <stddef.h>

enum { PREFETCH_DISTANCE = 12 }; // items

INLINE void prefetch_bytes(const void *first, size_t size) {
  for (size_t at = 0; at < size - 1; at += CACHE_LINE) __builtin_prefetch((const char *)first + at);
  __builtin_prefetch((const char *)first + size - 1);
}

#define PREFETCH(object) prefetch_bytes(&(object), sizeof(object))

INLINE void prefetch_motion(const State *s, int32_t node) {
  __builtin_prefetch(&s->mass[node]);
  PREFETCH(s->velocity[node]);
}

INLINE void prefetch_transfer(Pass pass, const World *w, int32_t i) {
  if (is_spare(w, i)) return;
  const State *s = &w->state;
  int32_t particle = w->grid.sorted[i], node = w->model.particle_node[particle];
  switch (pass) {
  case PASS_pack_particle:
    prefetch_motion(s, node);
    PREFETCH(s->position[node]);
    PREFETCH(s->last_velocity[node]);
    PREFETCH(w->transfer.affine[particle]);
    break;
  case PASS_gather_velocity: PREFETCH(w->transfer.normal[particle]); break;
  case PASS_apply_correction:
    prefetch_motion(s, node);
    PREFETCH(w->transfer.affine[particle]);
    PREFETCH(w->transfer.last_affine[particle]);
    break;
  case PASS_record_correction:
    prefetch_motion(s, node);
    PREFETCH(s->last_velocity[node]);
    PREFETCH(s->ledger[particle]);
    break;
  default: break;
  }
}

INLINE void prefetch_item(Pass pass, const World *w, int32_t item) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const Patches *p = &w->patches;
  switch (pass) {
  case PASS_pack_particle:
  case PASS_gather_velocity:
  case PASS_apply_correction:
  case PASS_record_correction: prefetch_transfer(pass, w, item); break;
  case PASS_locate_particle: PREFETCH(s->position[m->particle_node[item]]); break;
  case PASS_watch_surface:
    PREFETCH(s->position[m->particle_node[item]]);
    PREFETCH(s->velocity[m->particle_node[item]]);
    break;
  case PASS_remember:
    PREFETCH(s->ledger[p->touching[item].particle]);
    PREFETCH(s->last_velocity[m->particle_node[p->touching[item].particle]]);
    break;
  default: break;
  }
}

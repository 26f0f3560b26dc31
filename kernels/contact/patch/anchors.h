// Anchors: how long the lists of candidates stay valid.
//
// A particle's anchor is a straight path at its recent mean velocity. The lists hold while every
// particle stays within a radius of its path, so steady motion uses none of that skin. One that
// strays gets a new anchor, and only the candidates of what it touches are found again.
#pragma once

#include "folds.h"

// In local sizes. A folded piece's skin is thinner, since it takes in its own facets too.
#define SKIN 0.3
#define FOLDED_SKIN 0.15
#define SWEEP 0.6 // how far an anchor's path leads

// In steps: the least and the most that a moving anchor lasts, and the time over which a velocity
// must use up the skin to count as motion.
enum { SHORTEST_LIFE = 4, LONGEST_LIFE = 256, PATIENCE = 32 };

DEVICE bool is_updating(const World *w) {
  const Search *s = w->patches.search;
  return s->restart | s->strayed;
}

// The frame of the boxes takes out the velocity that the whole surface shares.
DEVICE void follow_frame(const World *w, Search *s) {
  const Clock *clock = w->state.clock;
  Vec3 low = extent_low(&clock->max.velocity), high = extent_high(&clock->max.velocity);
  Vec3 shared = min3(max3(low, zero3()), high);
  double lag = norm(sub(shared, s->frame_velocity));
  s->restart |= clock->next_step > s->longest_step ||
                (lag > norm(sub(high, low)) &&
                 lag * PATIENCE * clock->next_step > SKIN * w->model.contact.least_size);
  if (!s->restart) return;
  s->frame_velocity = shared, s->frame_since = clock->time;
  s->longest_step = 1.25 * rmax(clock->held_step, clock->next_step);
}

// Updates only add candidates, so now and then a restart has to clear out the dead ones.
DEVICE void plan_search(const World *w, int32_t item) {
  (void)item;
  const Clock *clock = w->state.clock;
  Search *s = w->patches.search;
  int32_t *count = w->grid.counts->of;
  if (s->restart) s->candidates_at_restart = count[CANDIDATES];
  int32_t room = w->grid.capacity.of[CANDIDATES];
  s->fresh = !s->valid;
  s->restart = s->fresh || room - count[CANDIDATES] < (room - s->candidates_at_restart) / 4;
  follow_frame(w, s);
  if (s->fresh) count[FACETS] = 0;
  if (s->restart) count[CANDIDATES] = 0;
  count[NODE_QUERIES] = count[EDGE_QUERIES] = count[CONSTRAINTS] = count[TOUCHED] =
      count[INCIDENCES] = count[CROWD_STRIPES] = 0;
  s->watching_folds = s->fresh || s->found_unfolded;
  s->found_unfolded = false;
  s->valid = true;
  s->strayed = false;
  s->depth = s->deepest_pair = 0;
  s->negligible_speed2 = 1e-2 * norm2(extent_size(&clock->max.velocity));
}

DEVICE Vec3 anchored_position(const World *w, const Anchor *a) {
  return add_scaled(a->position, w->state.clock->time - a->since, a->velocity);
}

// The part of its radius that a particle uses: by straying, by where this step would take it, and
// by looking further from inside a surface.
DEVICE double radius_used(const World *w, int32_t particle, const Anchor *a) {
  const Motion *motion = &w->patches.motion[particle];
  return norm(sub(motion->position, anchored_position(w, a))) + extra_reach(w, particle) +
         w->state.clock->next_step * norm(sub(motion->velocity, a->velocity));
}

// Their impulses go to the gauges if `mass` is not 0.
DEVICE Vec3 within_planes(const World *w, int32_t particle, Vec3 position, Vec3 velocity,
                          Freedom freedom, double mass) {
  const Model *m = &w->model;
  if (!m->plane_count) return velocity;
  return within_symmetry(w, m->piece[m->particle_piece[particle]].symmetry, position, velocity,
                         freedom, mass);
}

// Reads a particle's motion, which is all that one far from contact costs. Returns its velocity.
DEVICE Vec3 watch_particle(const World *w, int32_t particle) {
  const Model *m = &w->model;
  const Patches *p = &w->patches;
  int32_t node = m->particle_node[particle];
  Motion motion = {w->state.position[node], 0, w->state.velocity[node], 0};
  bool turned = false;
  if (m->plane_count || m->wall_count) {
    const Freedom freedom = freedom_of(w, node, m->fixed[node]);
    Vec3 kept = within_planes(w, particle, motion.position, motion.velocity, freedom, 0);
    turned = norm2(sub(kept, motion.velocity)) > 0;
    motion.velocity = within_walls(w, motion.position, kept, freedom, false);
  }
  p->motion[particle] = motion;
  if (turned || p->touched[particle]) enlist(w, particle);
  const Anchor *anchor = &p->anchor[particle];
  if (!(radius_used(w, particle, anchor) < anchor->radius) || w->state.clock->time > anchor->until)
    p->search->strayed = true;
  return motion.velocity;
}

// A slow particle gets a path that rests in the frame, and never ends.
DEVICE Anchor new_anchor(const World *w, int32_t particle, double size, double skin) {
  const Search *s = w->patches.search;
  const Anchor *old = &w->patches.anchor[particle];
  const double now = w->state.clock->time, step = s->longest_step;
  Anchor a = {w->patches.motion[particle].position, s->frame_velocity, now, INFINITY, 0};
  Vec3 mean = old->radius > 0 && now > old->since
                  ? scale(1 / (now - old->since), sub(a.position, old->position))
                  : w->state.last_velocity[w->model.particle_node[particle]];
  double speed = norm(sub(mean, s->frame_velocity));
  if (speed * PATIENCE * step > skin) {
    a.velocity = mean;
    a.until = now + clamp(SWEEP * size / speed, SHORTEST_LIFE * step, LONGEST_LIFE * step);
  }
  a.radius = skin + 1.5 * radius_used(w, particle, &a);
  return a;
}

// Those that have used half of their skin or their time go with those that have strayed, which
// makes updates rarer. So do those that have far more radius than they need.
DEVICE void renew_anchor(const World *w, int32_t particle) {
  const Patches *p = &w->patches;
  const Search *s = p->search;
  Anchor *anchor = &p->anchor[particle];
  if (particle == 0) w->grid.counts->of[NEAR_NODES] = w->grid.counts->of[NEAR_EDGES] = 0;
  p->moved[particle] = p->stirred[particle] = false;
  if (p->folding[w->model.particle_piece[particle]] && !p->folded[particle])
    p->folded[particle] = true, anchor->radius = 0;
  if (w->state.interior[particle]) return;
  // The finest elements set the step, so a coarse one's nodes travel no further in it than theirs.
  const double size = rmin(w->model.particle_size[particle], 4 * w->model.contact.least_size);
  const double skin = (is_folded(w, particle) ? FOLDED_SKIN : SKIN) * size,
               used = radius_used(w, particle, anchor);
  bool fit = used < anchor->radius - 0.5 * skin && anchor->radius < 4 * (skin + used) &&
             w->state.clock->time - anchor->since < 0.5 * (anchor->until - anchor->since);
  if (fit && !s->restart) return;
  *anchor = new_anchor(w, particle, size, skin);
  p->moved[particle] = p->stirred[particle] = true;
}

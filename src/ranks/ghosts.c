// Chooses a rank's ghosts, and moves its arrays to make room for them.
#include "ghosts.h"

#include "model/model.h"
#include "nearby.h"
#include "support/sort.h"

typedef struct {
  Pool scratch;
  const Portion *portion;
  Vec3 *position; // [nodes] with the portion's copies
  bool *eroded;   // [solids] likewise
  bool *interior; // [own particles]

  LIST(WholeFace) faces; // in order, each once
  Numbering particles, flags;
  int32_t before; // ghosts that come before the rank's own particles
} Choice;

static aug_status look_at_state(Backend *backend, const World *w, Choice *c, aug_error *error) {
  const Model *m = &c->portion->model;
  size_t nodes = (size_t)m->node_count + (size_t)m->copies.of[PER_NODE],
         states = (size_t)m->state_count + (size_t)m->copies.of[PER_STATE];
  NEW(&c->scratch, c->position, nodes);
  NEW(&c->scratch, c->eroded, states);
  NEW(&c->scratch, c->interior, m->particle_count);
  backend->table->download(backend, c->position, w->state.position, nodes * sizeof(Vec3));
  backend->table->download(backend, c->eroded, w->state.eroded, states);
  backend->table->download(backend, c->interior, w->state.interior + w->model.copies.first_own,
                           (size_t)m->particle_count);
  return AUG_OK;
}

// A face whose element has eroded will never be exposed again.
static bool is_alive(const Choice *c, const HomeFace *home) {
  return home->local.behind < 0 || !c->eroded[home->local.behind];
}

// The faces, and then the particles, which may have none left. A face is sent by its first corner.
static bool get_item(const void *choice, size_t i, SurfaceItem *h) {
  const Choice *c = choice;
  const Portion *p = c->portion;
  if (i < p->home.count) {
    const HomeFace *home = &p->home.at[i];
    const int32_t *node = home->local.node;
    *h = (SurfaceItem){home->whole,
                       {c->position[node[0]], c->position[node[1]], c->position[node[2]],
                        c->position[node[corners_of_face(home->local) - 1]]},
                       node[0] < p->model.node_count};
    return is_alive(c, home);
  }
  int32_t own = (int32_t)(i - p->home.count), particle = c->particles.own.first + own;
  Vec3 x = c->position[p->model.particle_node[own]];
  *h = (SurfaceItem){{-1, {{particle, particle, particle, -1}, -1, -1}}, {x, x, x, x}, true};
  return !c->interior[own];
}

static aug_status merge_faces(const Message *near, Choice *c, aug_error *error) {
  LIST(WholeFace) all = {0};
  LIST(Keyed) order = {0};
  for (size_t i = 0; i < c->portion->home.count; i++)
    if (is_alive(c, &c->portion->home.at[i])) PUSH(&c->scratch, all, c->portion->home.at[i].whole);
  const size_t home_count = all.count;
  for (int rank = 0; rank < comm()->size; rank++)
    for (size_t i = 0; i < near[rank].size / sizeof(WholeFace); i++)
      PUSH(&c->scratch, all, ((const WholeFace *)near[rank].at)[i]);
  for (size_t i = 0; i < all.count; i++) {
    const Face *face = &all.at[i].face;
    for (int k = 0; k < 4; k++) want(&c->particles, face->node[k]);
    want(&c->flags, face->behind);
    want(&c->flags, face->in_front);
    if (i >= home_count && all.at[i].number >= 0)
      PUSH(&c->scratch, order, (Keyed){(uint64_t)all.at[i].number, (int32_t)i});
  }
  sort_keyed(order.at, order.count);
  for (size_t home = 0, sent = 0; home < home_count || sent < order.count;) {
    bool from_home = sent == order.count ||
                     (home < home_count && (uint64_t)all.at[home].number <= order.at[sent].key);
    WholeFace next = all.at[from_home ? home++ : (size_t)order.at[sent++].item];
    if (c->faces.count == 0 || c->faces.at[c->faces.count - 1].number != next.number)
      PUSH(&c->scratch, c->faces, next);
  }
  TRY(settle_numbering(&c->particles, error));
  c->before = copies_below(&c->particles, c->particles.own.first);
  return settle_numbering(&c->flags, error);
}

// From the numbering's order, which has the rank's own first, to the whole model's.
static int32_t particle_place(const Choice *c, int32_t local) {
  int32_t own = length(c->particles.own);
  return local < own ? c->before + local : local - own < c->before ? local - own : local;
}

static int32_t flag_place(const Choice *c, int32_t whole) {
  int32_t local = local_number(&c->flags, whole);
  return local < length(c->flags.own) ? local : local + c->portion->model.copies.of[PER_STATE];
}

// Where the portion's records of an array begin among the ghosts', in bytes.
static size_t kept_place(const Model *m, const Array *a) {
  return a->domain == PER_PARTICLE ? (size_t)m->copies.first_own * item_bytes(a) : 0;
}

static aug_status widen_constants(const Model *own, Pool *pool, Model *m, aug_error *error) {
  const World from = {.model = *own};
  World to = {.model = *m};
  const ArrayTable table = array_table(&to);
  FOR_ARRAYS (a, table) {
    if (a->lifetime != CONSTANT || !a->exists || !follows_ghosts(a)) continue;
    char *records;
    NEW(pool, records, array_bytes(m, a));
    if (a->sharing != RENUMBERED)
      memcpy(records + kept_place(m, a), array_in(&from, a), array_bytes(own, a));
    set_array(&to, a, records);
  }
  *m = to.model;
  return AUG_OK;
}

// Each ghost has a node of its own, after the portion's copies.
static aug_status build_surface(const Choice *c, Pool *pool, Model *m, aug_error *error) {
  const Model *own = &c->portion->model;
  int32_t ghosts = copy_count(&c->particles),
          old_nodes = own->node_count + own->copies.of[PER_NODE];
  *m = *own;
  m->particle_count += ghosts;
  m->face_count = (int32_t)c->faces.count;
  m->copies.of[PER_NODE] += ghosts;
  m->copies.ghost_states = copy_count(&c->flags);
  m->copies.first_own = c->before;
  TRY(widen_constants(own, pool, m, error));
  memset(m->node_particle, -1, (size_t)old_nodes * sizeof(int32_t));
  for (int32_t i = 0; i < m->particle_count; i++) {
    bool is_own = i < own->particle_count;
    int32_t place = particle_place(c, i),
            node = is_own ? own->particle_node[i] : old_nodes + i - own->particle_count;
    m->particle_node[place] = node;
    m->node_particle[node] = place;
    if (is_own) m->ghost_origin[place] = c->position[node];
  }
  for (int32_t f = 0; f < m->face_count; f++) {
    Face face = c->faces.at[f].face;
    for (int k = 0; k < corners_of_face(face); k++)
      face.node[k] = m->particle_node[particle_place(c, local_number(&c->particles, face.node[k]))];
    m->face[f] = (Face){{face.node[0], face.node[1], face.node[2], face.node[3]},
                        flag_place(c, face.behind),
                        flag_place(c, face.in_front)};
  }
  index_faces(m);
  return AUG_OK;
}

static aug_status move_state(const Model *own, const Model *m, Arena *surface, World *w,
                             aug_error *error) {
  Backend *backend = surface->backend;
  const World old = *w;
  Arena old_arena = *surface;
  *surface = (Arena){.backend = backend};
  allocate_surface(surface, m, w);
  if (surface->exhausted) {
    free_arena(surface);
    *surface = old_arena, *w = old;
    return FAILURE(NOWHERE, "a rank ran out of memory for the surfaces near its own");
  }
  const ArrayTable table = array_table(w);
  FOR_ARRAYS (a, table)
    if (a->exists && follows_ghosts(a) && (a->lifetime == SAVED || a->lifetime == DERIVED))
      backend->table->copy(backend, (char *)array_in(w, a) + kept_place(m, a),
                           (char *)array_in(&old, a) + kept_place(&old.model, a),
                           array_bytes(own, a));
  backend->table->finish(backend);
  free_arena(&old_arena);
  return AUG_OK;
}

static aug_status view_ghosts(const Choice *c, Ghosts *g, aug_error *error) {
  const Model *own = &c->portion->model;
  TRY(add_view(
      &g->particles, BY_NODE,
      (Placing){own->particle_node, .first_copy = own->node_count + own->copies.of[PER_NODE]},
      &g->memory, error));
  TRY(add_view(&g->particles, BY_PARTICLE,
               (Placing){.own_shift = c->before, .gap_at = c->before, .gap = own->particle_count},
               &g->memory, error));
  return add_view(&g->flags, 0,
                  (Placing){.first_copy = own->state_count + own->copies.of[PER_STATE]}, &g->memory,
                  error);
}

static aug_status choose(Choice *c, Ghosts *g, Arena *surface, World *w, aug_error *error) {
  const size_t largest_record = shared_bytes(w, PER_NODE) + shared_bytes(w, PER_PARTICLE);
  const Portion *p = c->portion;
  Message *near;
  Model model;
  TRY(ALL(look_at_state(surface->backend, w, c, error)));
  SurfaceItems items = {p->home.count + (size_t)p->model.particle_count, get_item, c};
  TRY(exchange_nearby_faces(items, p->model.contact.grid_size, &c->scratch, &near, error));
  TRY(ALL(merge_faces(near, c, error)));
  TRY(ALL(build_surface(c, &g->memory.pool, &model, error)));
  TRY(plan_halo(&c->particles, largest_record, &g->memory, &g->particles, error));
  TRY(plan_halo(&c->flags, columns_size(ghost_columns(w, PER_STATE, 0).of), &g->memory, &g->flags,
                error));
  TRY(ALL(view_ghosts(c, g, error)));
  return ALL(move_state(&p->model, &model, surface, w, error));
}

aug_status choose_ghosts(const Portion *portion, const Partition *partition, Ghosts *ghosts,
                         Arena *surface, World *world, aug_error *error) {
  Choice c = {.portion = portion};
  c.particles = new_numbering(partition, PER_PARTICLE, &c.scratch);
  c.flags = new_numbering(partition, PER_STATE, &c.scratch);
  *ghosts = (Ghosts){new_halo_memory(surface->backend), ghosts->memory};
  aug_status status = choose(&c, ghosts, surface, world, error);
  if (status == AUG_OK) free_halo_memory(&ghosts->former);
  pool_free(&c.scratch);
  return status;
}

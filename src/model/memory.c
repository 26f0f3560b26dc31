#include "memory.h"

static void release(const Arena *arena, void *array) {
  const BackendTable *table = arena->backend->table;
  (arena->pinned ? table->release_pinned : table->release)(arena->backend, array);
}

void *reserve(Arena *arena, size_t bytes) {
  arena->bytes += bytes;
  if (!arena->backend || arena->exhausted) return NULL;
  const BackendTable *table = arena->backend->table;
  void *array = (arena->pinned ? table->allocate_pinned : table->allocate)(arena->backend, bytes);
  if (array && PUSHED(&arena->pool, arena->arrays, array)) return array;
  release(arena, array);
  arena->exhausted = true;
  return NULL;
}

void *share(Arena *arena, void *host, size_t bytes) {
  if (arena->backend && arena->backend->table->shares_host_memory) return host;
  void *array = reserve(arena, bytes);
  if (array) arena->backend->table->upload(arena->backend, array, host, bytes);
  return array;
}

#define RESERVE(array, count) ((array) = reserve(arena, (size_t)(count) * sizeof *(array)))
#define SHARE(array, count) ((array) = share(arena, array, (size_t)(count) * sizeof *(array)))

void free_arena(Arena *arena) {
  for (size_t i = 0; i < arena->arrays.count; i++) release(arena, arena->arrays.at[i]);
  pool_free(&arena->pool);
  *arena = (Arena){.backend = arena->backend, .pinned = arena->pinned};
}

void store_frame(Arena *arena, const Model *m, Output *out) {
  RESERVE(out->position, m->node_count);
  RESERVE(out->velocity, m->node_count);
  RESERVE(out->contact_force, m->node_count);
  RESERVE(out->stress, m->element_count);
  RESERVE(out->state, m->has_element_state ? m->element_count : 0);
}

static void store_state(Arena *arena, World *world) {
  const Model *m = &world->model;
  State *s = &world->state;
  const int32_t states = m->state_count + m->copies.states;
  RESERVE(s->clock, 1);
  RESERVE(s->external_work, m->node_count);
  RESERVE(s->partial_force, m->partial_count);
  RESERVE(s->cluster_energy, m->cluster_count);
  RESERVE(s->element, states);
  RESERVE(s->share, m->has_nodal_pressure ? states : 0);
  RESERVE(s->nodal, m->has_nodal_pressure ? m->volume_count + m->copies.volumes : 0);
  RESERVE(s->wall_contact, (int64_t)m->node_count * m->wall_count);
  RESERVE(s->at_wall, m->wall_count ? m->node_count : 0);
  RESERVE(s->load_work, m->loaded_count);
  RESERVE(world->grid.counts, 1);

  Output *out = &world->output;
  RESERVE(out->chunk_sums, chunk_sum_count(m));
  RESERVE(out->row, (size_t)HISTORY_ROWS * (size_t)row_width(m));
  RESERVE(out->stamp, HISTORY_ROWS);
  store_frame(arena, m, out);
}

void store_model(Arena *arena, const Model *host, World *world) {
  Model *m = &world->model;
  *m = *host;
  SHARE(m->material, m->body_count);
  SHARE(m->first_chunk, m->body_count + 1);
  SHARE(m->chunk, m->chunk_count + 1);
  SHARE(m->corners, m->pack_count);
  SHARE(m->shape, m->shape_count);
  SHARE(m->single_shape, m->single_shape_count);
  SHARE(m->cluster, m->cluster_count);
  SHARE(m->slot, m->slot_count);
  SHARE(m->element_origin, m->element_count);
  SHARE(m->mass, m->node_count);

  SHARE(m->first_partial, m->node_count + 1);
  SHARE(m->node_origin, m->node_count);

  SHARE(m->stateful, m->state_count + m->copies.states);
  SHARE(m->first_adjacent, m->has_element_state ? m->node_count + 1 : 0);
  SHARE(m->first_volume, m->has_element_state ? m->node_count + 1 : 0);
  SHARE(m->adjacent, m->adjacent_count);
  SHARE(m->knot, m->knot_count);
  SHARE(m->wall, m->wall_count);
  SHARE(m->loaded, m->loaded_count ? m->loaded_count + 1 : 0);
  SHARE(m->pressed, m->pressed_count);
  SHARE(m->probe_node, m->probe_count);
  SHARE(m->piece, m->contact.method == CONTACT_PATCH ? m->piece_count : 0);
  SHARE(m->friction, m->friction_classes * m->friction_classes);
  store_state(arena, world);
}

#define SHARE_FROM(array, count) (m->array = host->array, SHARE(m->array, count))

void store_surface(Arena *arena, const Model *host, World *world) {
  Model *m = &world->model;
  State *s = &world->state;
  m->copies = host->copies;
  m->particle_count = host->particle_count;
  m->face_count = host->face_count;
  const int32_t nodes = m->node_count + m->copies.nodes, particles = m->particle_count;
  SHARE_FROM(fixed, nodes);
  SHARE_FROM(node_particle, nodes);
  SHARE_FROM(particle_node, particles);
  SHARE_FROM(first_corner, particles + 1);
  SHARE_FROM(corner, 3 * m->face_count);
  SHARE_FROM(face, m->face_count);
  SHARE_FROM(copies.anchor, m->copies.own);
  RESERVE(s->position, nodes);
  RESERVE(s->velocity, nodes);
  RESERVE(s->last_velocity, nodes);
  RESERVE(s->mass, nodes);
  RESERVE(s->eroded, m->state_count + m->copies.states + m->copies.flags);
  RESERVE(s->ledger, particles);
  RESERVE(s->interior, particles);
  if (m->contact.method == CONTACT_PATCH) {
    SHARE_FROM(thickness, particles);
    SHARE_FROM(particle_piece, particles);
    RESERVE(world->patches.memory, particles);
    RESERVE(world->patches.touched, particles);
  } else if (uses_transfers(m->contact.method)) {
    RESERVE(world->transfer.affine, particles);
    RESERVE(world->transfer.last_affine, particles);
  }
}

static void store_grid(Arena *arena, Grid *g) {
  int32_t points = g->capacity.of[POINTS];
  int bits = 0;
  while (1 << bits <= points) bits++; // so that no leader's key is that of a spare place
  g->key_bits = bits + CELL_BITS;
  g->table_size = 2 << bits;
  RESERVE(g->cell, points);
  RESERVE(g->table, g->table_size);
  RESERVE(g->table_slot, points);
  RESERVE(g->leader_tile, points);
  RESERVE(g->key, points);
  RESERVE(g->point, points);
  RESERVE(g->sorted_key, points);
  RESERVE(g->sorted, points);
  RESERVE(g->tile, g->capacity.of[TILES]);
}

static void store_transfers(Arena *arena, const Model *m, Counts capacity, Transfer *t) {
  size_t span_nodes = (size_t)capacity.of[TILES] * SPAN_NODES;
  RESERVE(t->normal, m->particle_count);
  RESERVE(t->packed, m->particle_count);
  RESERVE(t->field, m->copies.own ? m->particle_count : 0);
  RESERVE(t->correction, m->particle_count);
  RESERVE(t->momentum, span_nodes);
  RESERVE(t->velocity, span_nodes);
}

static void store_patches(Arena *arena, const Model *m, Counts capacity, Patches *p) {
  RESERVE(p->face, m->face_count);
  RESERVE(p->lattice_size, m->face_count + 1);
  RESERVE(p->first_lattice, m->face_count + 1);
  RESERVE(p->face_bin, m->face_count);
  RESERVE(p->load, m->particle_count);
  RESERVE(p->on_lattice, m->particle_count);
  RESERVE(p->point, capacity.of[POINTS]);
  RESERVE(p->cell_survey, capacity.of[POINTS]);
  RESERVE(p->enlisted, capacity.of[POINTS]);
  RESERVE(p->tile, capacity.of[TILES]);
  RESERVE(p->cell, capacity.of[CELLS]);
  RESERVE(p->member, capacity.of[MEMBERS]);
  RESERVE(p->site, capacity.of[SITES]);
  RESERVE(p->sample, capacity.of[SAMPLES]);
  RESERVE(p->neighbor, capacity.of[LINKS]);
  RESERVE(p->link, capacity.of[LINKS]);
  RESERVE(p->shape, capacity.of[PATCHES]);
  RESERVE(p->lists, capacity.of[PATCHES]);
  RESERVE(p->term, capacity.of[TERMS]);
  RESERVE(p->reaction, capacity.of[TERMS]);
  RESERVE(p->plane, capacity.of[PLANES]);
  RESERVE(p->change, capacity.of[PLANES]);
  for (Instant when = NOW; when <= BEFORE; when++) {
    RESERVE(p->motion[when], capacity.of[MEMBERS]);
    RESERVE(p->flow[when], capacity.of[PATCHES]);
  }
}

void store_workspace(Arena *arena, World *world) {
  const Model *m = &world->model;
  if (m->contact.method == CONTACT_NONE) return;
  store_grid(arena, &world->grid);
  if (uses_transfers(m->contact.method))
    store_transfers(arena, m, world->grid.capacity, &world->transfer);
  else
    store_patches(arena, m, world->grid.capacity, &world->patches);
}

Counts usual_capacity(const Model *m) {
  int32_t points = m->particle_count, near = points / 4 + 8;
  if (m->contact.method != CONTACT_PATCH) return (Counts){{imax(points, 1), points / 24 + 8}};
  return (Counts){{[POINTS] = points + near / 2,
                   [TILES] = near / 2,
                   [CELLS] = near,
                   [MEMBERS] = near,
                   [SITES] = 2 * near,
                   [SAMPLES] = 2 * near,
                   [LINKS] = 10 * near,
                   [PATCHES] = 3 * near,
                   [TERMS] = 8 * near,
                   [PLANES] = near}};
}

size_t predict_memory(const Model *model, bool cuda) {
  Arena counter = {0};
  World world = {.grid.capacity = usual_capacity(model)};
  store_model(&counter, model, &world);
  store_surface(&counter, model, &world);
  store_workspace(&counter, &world);
  return counter.bytes + (cuda ? cuda_own_memory(&world) : 0);
}

size_t step_traffic(const Model *m) {
  size_t per_slot = sizeof(Slot) + 2 * sizeof(Vec3); // its force is written and read
  size_t per_node =
      7 * sizeof(Vec3) + sizeof(double) + sizeof(int32_t) + 1; // drift, gather, predict
  size_t per_state =
      2 * sizeof(ElementState) + sizeof(StatefulTet) +
      m->has_nodal_pressure * (sizeof(StatefulTet) + 3 * sizeof(NodalShare) + 4 * sizeof(int32_t));
  size_t bytes = per_slot * (size_t)m->slot_count + per_node * (size_t)m->node_count +
                 per_state * (size_t)m->state_count + sizeof(CornerPack) * (size_t)m->pack_count;
  size_t elastic = (size_t)(m->element_count - m->state_count);
  return bytes +
         elastic * (m->single_shape_count ? sizeof(SingleShapePack) : sizeof(ShapePack)) / PACK;
}

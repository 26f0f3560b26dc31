#include "memory.h"

static void release(const Store *store, void *array) {
  const BackendTable *table = store->backend->table;
  (store->pinned ? table->release_pinned : table->release)(store->backend, array);
}

void *reserve(Store *store, size_t bytes) {
  store->bytes += bytes;
  if (!store->backend || store->exhausted) return NULL;
  const BackendTable *table = store->backend->table;
  void *array = (store->pinned ? table->allocate_pinned : table->allocate)(store->backend, bytes);
  if (array && PUSHED(&store->pool, store->arrays, array)) return array;
  release(store, array);
  store->exhausted = true;
  return NULL;
}

void *share(Store *store, void *host, size_t bytes) {
  if (store->backend && store->backend->table->shares_host_memory) return host;
  void *array = reserve(store, bytes);
  if (array) store->backend->table->upload(store->backend, array, host, bytes);
  return array;
}

#define RESERVE(array, count) ((array) = reserve(store, (size_t)(count) * sizeof *(array)))
#define SHARE(array, count) ((array) = share(store, array, (size_t)(count) * sizeof *(array)))

void free_store(Store *store) {
  for (size_t i = 0; i < store->arrays.count; i++) release(store, store->arrays.at[i]);
  pool_free(&store->pool);
  *store = (Store){.backend = store->backend, .pinned = store->pinned};
}

void store_frame(Store *store, const Model *m, Output *out) {
  RESERVE(out->position, m->node_count);
  RESERVE(out->velocity, m->node_count);
  RESERVE(out->contact_force, m->node_count);
  RESERVE(out->stress, m->element_count);
  RESERVE(out->condition, m->has_solids ? m->element_count : 0);
}

static void store_state(Store *store, World *world) {
  const Model *m = &world->model;
  State *s = &world->state;
  const int32_t solids = m->solid_count + m->copies.solids;
  RESERVE(s->clock, 1);
  RESERVE(s->external_work, m->node_count);
  RESERVE(s->partial_force, m->partial_count);
  RESERVE(s->cluster_energy, m->cluster_count);
  RESERVE(s->solid, solids);
  RESERVE(s->quarter, m->has_nodal_pressure ? solids : 0);
  RESERVE(s->nodal, m->has_nodal_pressure ? m->bulk_count + m->copies.bulks : 0);
  RESERVE(s->wall_touch, (int64_t)m->node_count * m->wall_count);
  RESERVE(s->at_wall, m->wall_count ? m->node_count : 0);
  RESERVE(s->load_work, m->loaded_count);
  RESERVE(world->grid.census, 1);

  Output *out = &world->output;
  RESERVE(out->chunk_sums, tally_count(m));
  RESERVE(out->row, (size_t)HISTORY_ROWS * (size_t)row_width(m));
  RESERVE(out->stamp, HISTORY_ROWS);
  store_frame(store, m, out);
}

void store_model(Store *store, const Model *host, World *world) {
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

  SHARE(m->solid, m->solid_count + m->copies.solids);
  SHARE(m->first_solid, m->has_solids ? m->node_count + 1 : 0);
  SHARE(m->first_bulk, m->has_solids ? m->node_count + 1 : 0);
  SHARE(m->node_solid, m->node_solid_count);
  SHARE(m->knot, m->knot_count);
  SHARE(m->wall, m->wall_count);
  SHARE(m->loaded, m->loaded_count ? m->loaded_count + 1 : 0);
  SHARE(m->pressed, m->pressed_count);
  SHARE(m->probe_node, m->probe_count);
  SHARE(m->piece, m->contact.method == CONTACT_PATCH ? m->piece_count : 0);
  SHARE(m->friction, m->friction_classes * m->friction_classes);
  store_state(store, world);
}

#define SHARE_FROM(array, count) (m->array = host->array, SHARE(m->array, count))

void store_surface(Store *store, const Model *host, World *world) {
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
  RESERVE(s->eroded, m->solid_count + m->copies.solids + m->copies.flags);
  RESERVE(s->ledger, particles);
  RESERVE(s->buried, particles);
  if (m->contact.method == CONTACT_PATCH) {
    SHARE_FROM(thickness, particles);
    SHARE_FROM(particle_piece, particles);
    RESERVE(world->patches.memory, particles);
    RESERVE(world->patches.touched, particles);
  } else if (uses_transfers(m->contact.method)) {
    RESERVE(world->transfer.slope, particles);
    RESERVE(world->transfer.last_slope, particles);
  }
}

static void store_grid(Store *store, Grid *g) {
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

static void store_transfers(Store *store, const Model *m, Census capacity, Transfer *t) {
  size_t span_nodes = (size_t)capacity.of[TILES] * SPAN_NODES;
  RESERVE(t->normal, m->particle_count);
  RESERVE(t->parcel, m->particle_count);
  RESERVE(t->field, m->copies.own ? m->particle_count : 0);
  RESERVE(t->correction, m->particle_count);
  RESERVE(t->momentum, span_nodes);
  RESERVE(t->velocity, span_nodes);
}

static void store_patches(Store *store, const Model *m, Census capacity, Patches *p) {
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

void store_workspace(Store *store, World *world) {
  const Model *m = &world->model;
  if (m->contact.method == CONTACT_NONE) return;
  store_grid(store, &world->grid);
  if (uses_transfers(m->contact.method))
    store_transfers(store, m, world->grid.capacity, &world->transfer);
  else
    store_patches(store, m, world->grid.capacity, &world->patches);
}

Census usual_capacity(const Model *m) {
  int32_t points = m->particle_count, near = points / 4 + 8;
  if (m->contact.method != CONTACT_PATCH) return (Census){{most(points, 1), points / 24 + 8}};
  return (Census){{[POINTS] = points + near / 2,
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
  Store counter = {0};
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
  size_t per_solid =
      2 * sizeof(Solid) + sizeof(SolidPlace) +
      m->has_nodal_pressure * (sizeof(SolidPlace) + 3 * sizeof(Quarter) + 4 * sizeof(int32_t));
  size_t bytes = per_slot * (size_t)m->slot_count + per_node * (size_t)m->node_count +
                 per_solid * (size_t)m->solid_count + sizeof(CornerPack) * (size_t)m->pack_count;
  size_t plain = (size_t)(m->element_count - m->solid_count);
  return bytes +
         plain * (m->single_shape_count ? sizeof(SingleShapePack) : sizeof(ShapePack)) / PACK;
}

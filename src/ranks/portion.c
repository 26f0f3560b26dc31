#include "portion.h"

#include "model/model.h"

// Replaces an array of the whole model with a copy of part of it.
#define KEEP(array, first, count)                                                                  \
  do {                                                                                             \
    const void *whole_array = (array);                                                             \
    NEW(&p->pool, array, count);                                                                   \
    if (whole_array && (count) > 0)                                                                \
      memcpy(array, (const char *)whole_array + (size_t)(first) * sizeof *(array),                 \
             (size_t)(count) * sizeof *(array));                                                   \
  } while (0)

static void want_face(Portion *p, Face face) {
  for (int c = 0; c < 3; c++) want(&p->nodes, face.node[c]);
  want(&p->states, face.behind);
  want(&p->states, face.in_front);
}

static Face local_face(const Portion *p, Face face) {
  for (int c = 0; c < 3; c++) face.node[c] = local_number(&p->nodes, face.node[c]);
  face.behind = local_number(&p->states, face.behind);
  face.in_front = local_number(&p->states, face.in_front);
  return face;
}

static Range slots_of(const Model *whole, Range clusters) {
  int32_t ends[] = {clusters.first, clusters.end};
  for (int i = 0; i < 2; i++)
    ends[i] =
        ends[i] < whole->cluster_count ? whole->cluster[ends[i]].first_slot : whole->slot_count;
  return (Range){ends[0], ends[1]};
}

static Range pressed_of(const Model *whole, Range loaded) {
  return (Range){whole->loaded[loaded.first].first_face, whole->loaded[loaded.end].first_face};
}

static Range adjacent_of(const Model *whole, Range nodes) {
  return whole->has_element_state
             ? (Range){whole->first_adjacent[nodes.first], whole->first_adjacent[nodes.end]}
             : (Range){0};
}

static aug_status find_copies(const Model *whole, const Partition *partition, Portion *p,
                              aug_error *error) {
  FOR_EACH (s, slots_of(whole, owned(partition, PER_CLUSTER))) {
    want(&p->nodes, whole->slot[s].node);
    want(&p->partials, whole->slot[s].partial);
  }
  FOR_EACH (i, p->states.own)
    for (int c = 0; c < 4; c++) want(&p->volumes, whole->stateful[i].nodal[c]);
  FOR_EACH (i, adjacent_of(whole, p->nodes.own)) want(&p->states, whole->adjacent[i]);
  FOR_EACH (i, pressed_of(whole, owned(partition, PER_LOADED)))
    want_face(p, whole->pressed[i].face);
  for (int32_t f = 0; f < whole->face_count; f++) {
    HomeFace home = {{f, whole->face[f]}, whole->face[f]};
    bool at_home = false;
    for (int c = 0; c < 3; c++) {
      at_home |= is_within(p->nodes.own, home.local.node[c]);
      home.whole.face.node[c] = whole->node_particle[home.local.node[c]];
    }
    if (!at_home) continue;
    want_face(p, home.local);
    PUSH(&p->pool, p->home, home);
  }
  Numbering *all[] = {&p->nodes, &p->volumes, &p->states, &p->partials};
  for (size_t i = 0; i < COUNT_OF(all); i++) TRY(settle_numbering(all[i], error));
  for (size_t i = 0; i < p->home.count; i++)
    p->home.at[i].local = local_face(p, p->home.at[i].local);
  return AUG_OK;
}

static aug_status keep_packs(const Model *whole, Portion *p, aug_error *error) {
  Model *m = &p->model;
  m->pack_count = m->shape_count = m->single_shape_count = 0;
  for (const Cluster *c = m->cluster; c < m->cluster + m->cluster_count; c++) {
    m->pack_count += packs_in(c);
    *(c->single ? &m->single_shape_count : &m->shape_count) += packs_in(c);
  }
  int32_t first_pack = m->cluster_count ? m->cluster->first_pack : 0, first_shape[2] = {0};
  for (const Cluster *c = whole->cluster;
       c < whole->cluster + whole->cluster_count && c->first_pack < first_pack; c++)
    first_shape[c->single] += packs_in(c);
  KEEP(m->corners, first_pack, m->pack_count);
  KEEP(m->shape, first_shape[0], m->shape_count);
  KEEP(m->single_shape, first_shape[1], m->single_shape_count);
  for (Cluster *c = m->cluster; c < m->cluster + m->cluster_count; c++) {
    c->first_pack -= first_pack;
    c->first_shape -= first_shape[c->single];
  }
  return AUG_OK;
}

static bool is_on_border(const Model *m, const Cluster *cluster) {
  for (int32_t s = 0; s < cluster->slot_count; s++)
    if (m->slot[cluster->first_slot + s].node >= m->node_count) return true;
  return false;
}

static void order_sweep(Portion *p) {
  const Model *m = &p->model;
  for (int32_t i = 0; i < m->cluster_count; i++)
    if (is_on_border(m, &m->cluster[i])) p->sweep[p->border_count++] = i;
  for (int32_t i = 0, next = p->border_count; i < m->cluster_count; i++)
    if (!is_on_border(m, &m->cluster[i])) p->sweep[next++] = i;
}

static aug_status keep_elements(const Model *whole, const Partition *partition, Portion *p,
                                aug_error *error) {
  Model *m = &p->model;
  Range clusters = owned(partition, PER_CLUSTER), slots = slots_of(whole, clusters);
  m->cluster_count = length(clusters);
  m->slot_count = length(slots);
  m->element_count = length(owned(partition, PER_ELEMENT));
  m->copies.first_element = owned(partition, PER_ELEMENT).first;
  m->partial_count = length(p->partials.own) + copy_count(&p->partials);
  KEEP(m->cluster, clusters.first, m->cluster_count);
  KEEP(m->slot, slots.first, m->slot_count);
  NEW(&p->pool, m->element_origin, m->element_count);
  NEW(&p->pool, p->sweep, m->cluster_count);
  for (int32_t e = 0; e < m->element_count; e++) m->element_origin[e] = e;
  for (Slot *s = m->slot; s < m->slot + m->slot_count; s++)
    *s = (Slot){local_number(&p->nodes, s->node), local_number(&p->partials, s->partial)};
  for (Cluster *c = m->cluster; c < m->cluster + m->cluster_count; c++) {
    c->first_element -= m->copies.first_element;
    c->first_slot -= slots.first;
    c->first_state = local_number(&p->states, c->first_state);
  }
  order_sweep(p);
  TRY(keep_packs(whole, p, error));
  return cut_chunks(m, &p->pool, error);
}

static void rebase(int32_t *starts, int32_t count) {
  for (int32_t i = count; i >= 0; i--) starts[i] -= starts[0];
}

static aug_status keep_nodes(const Model *whole, const Partition *partition, Portion *p,
                             aug_error *error) {
  Model *m = &p->model;
  Range own = p->nodes.own, particles = owned(partition, PER_PARTICLE);
  m->node_count = length(own);
  m->copies.nodes = copy_count(&p->nodes);
  m->particle_count = m->copies.own = length(particles);
  m->face_count = 0;
  int32_t all = m->node_count + m->copies.nodes;
  KEEP(m->mass, own.first, m->node_count);
  KEEP(m->first_partial, own.first, m->node_count + 1);
  rebase(m->first_partial, m->node_count);
  NEW(&p->pool, m->node_origin, m->node_count);
  NEW(&p->pool, m->fixed, all);
  NEW(&p->pool, m->node_particle, all);
  for (int32_t n = 0; n < all; n++) {
    int32_t particle = whole->node_particle[whole_number(&p->nodes, n)];
    if (n < m->node_count) m->node_origin[n] = n;
    m->fixed[n] = whole->fixed[whole_number(&p->nodes, n)];
    m->node_particle[n] = is_within(particles, particle) ? particle - particles.first : -1;
  }
  KEEP(m->particle_node, particles.first, m->particle_count);
  KEEP(m->thickness, particles.first, m->particle_count);
  KEEP(m->particle_piece, particles.first, m->particle_count);
  for (int32_t i = 0; i < m->particle_count; i++) m->particle_node[i] -= own.first;
  NEW(&p->pool, m->first_corner, m->particle_count + 1);
  NEW(&p->pool, m->copies.anchor, m->particle_count);
  m->face = NULL, m->corner = NULL;
  return AUG_OK;
}

// A copied solid matters only at the rank's own nodes, so one of those stands for its others.
static aug_status keep_stateful(const Model *whole, Portion *p, aug_error *error) {
  Model *m = &p->model;
  Range nodes = p->nodes.own, around = adjacent_of(whole, nodes);
  if (!m->has_element_state) return AUG_OK;
  m->state_count = length(p->states.own), m->copies.states = copy_count(&p->states);
  m->volume_count = length(p->volumes.own), m->copies.volumes = copy_count(&p->volumes);
  m->adjacent_count = length(around);
  KEEP(m->first_adjacent, nodes.first, m->node_count + 1);
  KEEP(m->first_volume, nodes.first, m->node_count + 1);
  KEEP(m->adjacent, around.first, m->adjacent_count);
  rebase(m->first_adjacent, m->node_count);
  rebase(m->first_volume, m->node_count);
  for (int32_t i = 0; i < m->adjacent_count; i++)
    m->adjacent[i] = local_number(&p->states, m->adjacent[i]);
  NEW(&p->pool, m->stateful, m->state_count + m->copies.states);
  for (int32_t i = 0; i < m->state_count + m->copies.states; i++) {
    const StatefulTet *from = &whole->stateful[whole_number(&p->states, i)];
    int32_t at_home = nodes.first;
    m->stateful[i] = *from;
    for (int c = 0; c < 4; c++)
      if (is_within(nodes, from->node[c])) at_home = from->node[c];
    for (int c = 0; c < 4; c++) {
      bool known = i < m->state_count || is_within(nodes, from->node[c]);
      m->stateful[i].node[c] = local_number(&p->nodes, known ? from->node[c] : at_home);
      m->stateful[i].nodal[c] = i < m->state_count ? local_number(&p->volumes, from->nodal[c]) : -1;
    }
  }
  return AUG_OK;
}

static aug_status keep_loads(const Model *whole, const Partition *partition, Portion *p,
                             aug_error *error) {
  Model *m = &p->model;
  Range loaded = owned(partition, PER_LOADED), pressed = pressed_of(whole, loaded);
  m->loaded_count = length(loaded);
  m->pressed_count = length(pressed);
  KEEP(m->loaded, loaded.first, m->loaded_count + 1);
  KEEP(m->pressed, pressed.first, m->pressed_count);
  KEEP(m->probe_node, 0, m->probe_count);
  for (LoadedNode *l = m->loaded; l <= m->loaded + m->loaded_count; l++)
    l->node -= p->nodes.own.first, l->first_face -= pressed.first;
  for (int32_t i = 0; i < m->pressed_count; i++)
    m->pressed[i].face = local_face(p, m->pressed[i].face);
  for (int32_t *node = m->probe_node; node < m->probe_node + m->probe_count; node++)
    *node = is_within(p->nodes.own, *node) ? *node - p->nodes.own.first : -1;
  return AUG_OK;
}

aug_status cut_portion(const Model *whole, const Partition *partition, Portion *p,
                       aug_error *error) {
  *p = (Portion){.model = *whole};
  Model *m = &p->model;
  p->nodes = new_numbering(partition, PER_NODE, &p->pool);
  p->volumes = new_numbering(partition, PER_VOLUME, &p->pool);
  p->states = new_numbering(partition, PER_STATE, &p->pool);
  p->partials = new_numbering(partition, PER_PARTIAL, &p->pool);
  KEEP(m->material, 0, m->body_count);
  KEEP(m->wall, 0, m->wall_count);
  KEEP(m->piece, 0, m->piece_count);
  KEEP(m->friction, 0, m->friction_classes * m->friction_classes);
  TRY(find_copies(whole, partition, p, error));
  TRY(keep_nodes(whole, partition, p, error));
  TRY(keep_elements(whole, partition, p, error));
  TRY(keep_stateful(whole, p, error));
  return keep_loads(whole, partition, p, error);
}

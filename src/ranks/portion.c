// Cuts a rank's portion: first the records of every constant array, and then the numbers in them.
#include "portion.h"

#include "model/model.h"

#define WANT(domain, whole) want(&p->numbering[PER_##domain], whole)
#define LOCAL(domain, whole) local_number(&p->numbering[PER_##domain], whole)
#define OWNED(domain) (p->numbering[PER_##domain].own)

static void want_face(Portion *p, Face face) {
  for (int c = 0; c < 4; c++) WANT(NODE, face.node[c]);
  WANT(STATE, face.behind);
  WANT(STATE, face.in_front);
}

static Face local_face(const Portion *p, Face face) {
  for (int c = 0; c < 4; c++) face.node[c] = LOCAL(NODE, face.node[c]);
  face.behind = LOCAL(STATE, face.behind);
  face.in_front = LOCAL(STATE, face.in_front);
  return face;
}

static aug_status find_copies(const Model *whole, Portion *p, aug_error *error) {
  FOR_EACH (s, OWNED(SLOT)) {
    WANT(NODE, whole->slot[s].node);
    WANT(PARTIAL, whole->slot[s].partial);
    if (whole->has_nodal_pressure) WANT(VOLUME, whole->slot_volume[s]);
  }
  FOR_EACH (i, OWNED(ADJACENT)) WANT(STATE, whole->adjacent[i]);
  FOR_EACH (i, OWNED(PRESSED)) want_face(p, whole->pressed[i].face);
  for (int32_t f = 0; f < whole->face_count; f++) {
    HomeFace home = {{f, whole->face[f]}, whole->face[f]};
    bool at_home = false;
    for (int c = 0; c < corners_of_face(home.local); c++) {
      at_home |= is_within(OWNED(NODE), home.local.node[c]);
      home.whole.face.node[c] = whole->node_particle[home.local.node[c]];
    }
    if (!at_home) continue;
    want_face(p, home.local);
    PUSH(&p->pool, p->home, home);
  }
  for (Domain d = 0; d < DOMAIN_COUNT; d++) TRY(settle_numbering(&p->numbering[d], error));
  for (size_t i = 0; i < p->home.count; i++)
    p->home.at[i].local = local_face(p, p->home.at[i].local);
  return AUG_OK;
}

static void copy_records(const Array *a, const Numbering *n, const char *from, char *to) {
  const size_t size = item_bytes(a), own = (size_t)length(n->own);
  memcpy(to, from + (size_t)n->own.first * size, (own + (size_t)a->extra) * size);
  for (size_t i = 0; a->sharing != OWN && i < n->copied.count; i++)
    memcpy(to + (own + i) * size, from + (size_t)n->copied.at[i] * size, size);
  for (int32_t *start = (int32_t *)to, i = length(n->own); a->starts && i >= 0; i--)
    start[i] -= start[0];
}

static aug_status copy_arrays(const Model *whole, Portion *p, aug_error *error) {
  const World from = {.model = *whole};
  World to = from;
  for (Domain d = 0; d < DOMAIN_COUNT; d++) {
    if (is_divided(d)) set_domain_count(&to.model, d, length(p->numbering[d].own));
    to.model.copies.of[d] = copy_count(&p->numbering[d]);
  }
  to.model.copies.rank = comm()->rank;
  to.model.copies.own = to.model.particle_count;
  to.model.copies.first_element = OWNED(ELEMENT).first;
  const ArrayTable table = array_table(&to);
  FOR_ARRAYS (a, table) {
    if (a->lifetime != CONSTANT) continue;
    char *records = NULL;
    if (a->exists) NEW(&p->pool, records, array_bytes(&to.model, a));
    if (records && array_in(&from, a))
      copy_records(a, &p->numbering[a->domain], array_in(&from, a), records);
    set_array(&to, a, records);
  }
  p->model = to.model;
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

static void renumber_elements(Portion *p) {
  Model *m = &p->model;
  for (int32_t e = 0; e < m->element_count; e++) m->element_origin[e] = e;
  for (Slot *s = m->slot; s < m->slot + m->slot_count; s++)
    *s = (Slot){LOCAL(NODE, s->node), LOCAL(PARTIAL, s->partial)};
  for (Cluster *c = m->cluster; c < m->cluster + m->cluster_count; c++) {
    c->first_element = LOCAL(ELEMENT, c->first_element);
    c->first_pack = LOCAL(PACK, c->first_pack);
    c->first_shape -= OWNED(SHAPE).first;
    c->first_slot = LOCAL(SLOT, c->first_slot);
    c->first_hex = LOCAL(HEX, c->first_hex);
    c->first_state = LOCAL(STATE, c->first_state);
  }
}

// -1 if it is another rank's.
static int32_t own_number(Range own, int32_t whole) {
  return is_within(own, whole) ? whole - own.first : -1;
}

static void renumber_nodes(Portion *p) {
  Model *m = &p->model;
  for (int32_t n = 0; n < m->node_count; n++) m->node_origin[n] = n;
  for (int32_t n = 0; n < m->node_count + m->copies.of[PER_NODE]; n++)
    m->node_particle[n] = own_number(OWNED(PARTICLE), m->node_particle[n]);
  for (int32_t i = 0; i < m->particle_count; i++)
    m->particle_node[i] = LOCAL(NODE, m->particle_node[i]);
  for (int32_t i = 0; m->whole_particle && i < m->particle_count; i++)
    m->whole_particle[i] = OWNED(PARTICLE).first + i;
  for (int32_t i = m->wall_count; i < m->obstacle_count; i++)
    m->obstacle[i].node = own_number(OWNED(NODE), m->obstacle[i].node);
}

// A copied element matters only at the rank's own nodes, so one of those stands for its others.
static void renumber_stateful(Portion *p) {
  Model *m = &p->model;
  for (int32_t i = 0; i < m->adjacent_count; i++) m->adjacent[i] = LOCAL(STATE, m->adjacent[i]);
  for (int32_t i = 0; m->has_erosion && i < m->state_count + m->copies.of[PER_STATE]; i++) {
    const Element e = element_at(stateful_elements(m), i);
    int32_t at_home = OWNED(NODE).first;
    for (int c = 0; c < e.corners; c++)
      if (is_within(OWNED(NODE), e.node[c])) at_home = e.node[c];
    for (int c = 0; c < e.corners; c++) {
      bool known = i < m->state_count || is_within(OWNED(NODE), e.node[c]);
      e.node[c] = LOCAL(NODE, known ? e.node[c] : at_home);
    }
  }
}

static void renumber_volumes(Portion *p) {
  Model *m = &p->model;
  if (!m->has_nodal_pressure) return;
  for (int32_t s = 0; s < m->slot_count; s++) m->slot_volume[s] = LOCAL(VOLUME, m->slot_volume[s]);
  for (VolumeSource *v = m->volume_source; v < m->volume_source + m->volume_count; v++)
    v->partials.first -= OWNED(PARTIAL).first, v->partials.end -= OWNED(PARTIAL).first;
}

static void renumber_loads(Portion *p) {
  Model *m = &p->model;
  for (LoadedNode *l = m->loaded; l && l <= m->loaded + m->loaded_count; l++)
    l->node -= OWNED(NODE).first, l->first_face -= OWNED(PRESSED).first,
        l->first_applied -= OWNED(APPLIED).first;
  for (int32_t i = 0; i < m->pressed_count; i++)
    m->pressed[i].face = local_face(p, m->pressed[i].face);
  for (HeldNode *h = m->held; h < m->held + m->held_count; h++)
    *h = (HeldNode){h->node - OWNED(NODE).first, own_number(OWNED(LOADED), h->loaded), h->hold};
  for (int32_t i = 0; i < m->bundle_count * BUNDLE_NODES; i++)
    if ((m->supported[i].held = own_number(OWNED(HELD), m->supported[i].held)) < 0)
      m->supported[i].axes = 0;
  for (int32_t i = 0; i < m->probe_count; i++)
    m->probe_node[i] = own_number(OWNED(NODE), m->probe_node[i]);
}

// A bundle keeps its place and closes up its own nodes. Those of ties are the same on all ranks.
static void renumber_rigids_and_ties(Portion *p) {
  Model *m = &p->model;
  for (RigidBundle *b = m->rigid_bundle; b < m->rigid_bundle + m->first_rigid_bundle[TIE_BUNDLES];
       b++) {
    const Range all = b->members;
    b->members.end = all.first;
    FOR_EACH (i, all) {
      const RigidMember own = {own_number(OWNED(NODE), m->rigid_member[i].node),
                               own_number(OWNED(LOADED), m->rigid_member[i].loaded)};
      m->rigid_member[i].node = -1;
      if (own.node >= 0) m->rigid_member[b->members.end++] = own;
    }
  }
  for (int32_t i = 0; i < m->tie_node_count; i++)
    m->tie_node[i].node = own_number(OWNED(NODE), m->tie_node[i].node);
}

aug_status cut_portion(const Model *whole, const Partition *partition, Portion *p,
                       aug_error *error) {
  *p = (Portion){0};
  for (Domain d = 0; d < DOMAIN_COUNT; d++) p->numbering[d] = new_numbering(partition, d, &p->pool);
  TRY(find_copies(whole, p, error));
  TRY(copy_arrays(whole, p, error));
  renumber_elements(p);
  renumber_nodes(p);
  renumber_stateful(p);
  renumber_volumes(p);
  renumber_loads(p);
  renumber_rigids_and_ties(p);
  NEW(&p->pool, p->sweep, p->model.cluster_count);
  order_sweep(p);
  return cut_chunks(&p->model, &p->pool, error);
}

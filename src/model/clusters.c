// Cuts the ordered elements into clusters, and the clusters into chunks.
#include "model.h"

#include "backend.h"
#include "support/sort.h"

// A GPU's clusters are small, and the block that sums a chunk has a warp for each.
enum { CHUNK_ELEMENTS = 8192, CHUNK_CLUSTERS = 8 };

static aug_status cut_clusters(const Assembly *a, int32_t tets, HostModel *host, aug_error *error) {
  Model *m = &host->model;
  LIST(Cluster) clusters = {0};
  for (int32_t part = 0; part < a->part_count; part++) {
    const bool hex = a->part[part].hex;
    const int32_t size = hex ? imax(tets / 2, PACK) : tets, end = a->first_of_part[part + 1];
    for (int32_t e = a->first_of_part[part]; e < end; e += size) {
      const Cluster cluster = {.first_element = e,
                               .element_count = imin(size, end - e),
                               .first_pack = m->pack_count,
                               .body = a->part[part].body,
                               .part = part,
                               .first_hex = hex ? m->hex_count : -1,
                               .first_state = state_of_element(a, host, e),
                               .first_shape = m->shape_count,
                               .is_rigid = is_rigid(&m->material[part])};
      PUSH(&host->pool, clusters, cluster);
      m->pack_count += corner_packs_in(&cluster);
      if (hex) m->hex_count += PACK * packs_in(&cluster);
      if (cluster.first_state < 0) m->shape_count += packs_in(&cluster);
    }
  }
  m->cluster = clusters.at;
  m->cluster_count = (int32_t)clusters.count;
  return AUG_OK;
}

int32_t node_bound(const Model *m, const Cluster *cluster) {
  int32_t bound = 0;
  for (const Slot *s = &m->slot[cluster->first_slot];
       s < &m->slot[cluster->first_slot + cluster->slot_count]; s++)
    if (s->node < m->node_count) bound = imax(bound, s->node + 1);
  return bound;
}

// Nodes are numbered by first use, so the nodes that a run of clusters brings in are a run too.
aug_status cut_chunks(Model *m, Pool *pool, aug_error *error) {
  LIST(Chunk) chunks = {0};
  NEW(pool, m->first_chunk, m->body_count + 1);
  for (int32_t c = 0, nodes = 0, elements = 0; c < m->cluster_count; c++) {
    const Cluster *cluster = &m->cluster[c];
    if (c == 0 || cluster->body != cluster[-1].body || elements >= CHUNK_ELEMENTS ||
        c - chunks.at[chunks.count - 1].first_cluster == CHUNK_CLUSTERS) {
      PUSH(pool, chunks, (Chunk){c, nodes});
      elements = 0;
    }
    m->first_chunk[cluster->body + 1] = (int32_t)chunks.count;
    elements += cluster->element_count;
    nodes = imax(nodes, node_bound(m, cluster));
  }
  for (int32_t body = 0; body < m->body_count; body++) // a rank may have none of a body
    m->first_chunk[body + 1] = imax(m->first_chunk[body + 1], m->first_chunk[body]);
  m->chunk_count = (int32_t)chunks.count;
  PUSH(pool, chunks, (Chunk){m->cluster_count, m->node_count});
  m->chunk = chunks.at;
  return AUG_OK;
}

static aug_status fill_packs(const Ordering *ordering, HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  LIST(Slot) slots = {0};
  int32_t *latest; // the node's latest slot, plus 1
  NEW(&scratch, latest, m->node_count);
  NEW(&host->pool, m->corners, m->pack_count);
  for (Cluster *cluster = m->cluster; cluster < m->cluster + m->cluster_count; cluster++) {
    cluster->first_slot = (int32_t)slots.count;
    for (int32_t i = 0; i < PACK * packs_in(cluster); i++) {
      const Element e = element_at(ordering->elements,
                                   cluster->first_element + imin(i, cluster->element_count - 1));
      for (int c = 0; c < e.corners; c++) {
        int32_t node = e.node[c];
        if (latest[node] <= cluster->first_slot) {
          PUSH(&host->pool, slots, (Slot){.node = node});
          latest[node] = (int32_t)slots.count;
        }
        m->corners[cluster->first_pack + corner_pack(e.corners, i, c)].slot[c % 4][i % PACK] =
            (uint16_t)(latest[node] - 1 - cluster->first_slot);
      }
    }
    cluster->slot_count = (int32_t)slots.count - cluster->first_slot;
  }
  m->slot = slots.at;
  m->slot_count = m->partial_count = (int32_t)slots.count;
  return AUG_OK;
}

// A node's partial forces lie together, in the order of their clusters.
static aug_status place_partials(HostModel *host, aug_error *error) {
  Model *m = &host->model;
  NEW(&host->pool, m->first_partial, m->node_count + 1);
  for (int32_t s = 0; s < m->slot_count; s++) m->first_partial[m->slot[s].node + 1]++;
  open_buckets(m->first_partial, m->node_count);
  for (int32_t s = 0; s < m->slot_count; s++)
    m->slot[s].partial = m->first_partial[m->slot[s].node + 1]++;
  return AUG_OK;
}

aug_status build_clusters(const Assembly *assembly, const Ordering *ordering, int32_t cluster_size,
                          HostModel *host, aug_error *error) {
  TRY(cut_clusters(assembly, cluster_size, host, error));
  TRY(fill_packs(ordering, host, error));
  TRY(cut_chunks(&host->model, &host->pool, error));
  return place_partials(host, error);
}

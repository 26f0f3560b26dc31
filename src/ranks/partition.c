#include "partition.h"

#include "model/model.h"

int32_t cluster_size_for(int32_t elements, int32_t largest) {
  enum { CLUSTERS_EACH = 8 };
  int32_t size = largest;
  while (comm()->size > 1 && size > PACK && elements / size < CLUSTERS_EACH * comm()->size)
    size /= 2;
  return size;
}

// An element with memory takes about this many times as long as a plain one.
static double cost(const Cluster *cluster) {
  return cluster->element_count * (cluster->first_state < 0 ? 1. : 7.);
}

// Fills in where a rank begins, given what the clusters before it hold.
static void begin_rank(const Model *m, int rank, const int32_t *before, Partition *p) {
  int32_t nodes = before[PER_NODE], particle = 0, loaded = 0;
  for (int kind = 0; kind < OWNED_KINDS; kind++) p->first[kind][rank] = before[kind];
  if (rank) particle = p->first[PER_PARTICLE][rank - 1], loaded = p->first[PER_LOADED][rank - 1];
  while (particle < m->particle_count && m->particle_node[particle] < nodes) particle++;
  while (loaded < m->loaded_count && m->loaded[loaded].node < nodes) loaded++;
  p->first[PER_PARTICLE][rank] = particle;
  p->first[PER_LOADED][rank] = loaded;
  p->first[PER_VOLUME][rank] = m->has_element_state ? m->first_volume[nodes] : 0;
  p->first[PER_PARTIAL][rank] = m->first_partial[nodes];
}

aug_status find_partition(const Model *m, Pool *pool, Partition *p, aug_error *error) {
  const int ranks = comm()->size;
  double total = 0, so_far = 0;
  int32_t before[OWNED_KINDS] = {0};
  int rank = 0;
  for (int kind = 0; kind < OWNED_KINDS; kind++) NEW(pool, p->first[kind], ranks + 1);
  for (int32_t c = 0; c < m->cluster_count; c++) total += cost(&m->cluster[c]);
  for (const Cluster *c = m->cluster; c < m->cluster + m->cluster_count; so_far += cost(c++)) {
    while (rank < ranks && so_far + cost(c) / 2 >= total * rank / ranks)
      begin_rank(m, rank++, before, p);
    before[PER_CLUSTER]++;
    before[PER_ELEMENT] += c->element_count;
    before[PER_STATE] += c->first_state < 0 ? 0 : c->element_count;
    before[PER_NODE] = imax(before[PER_NODE], node_bound(m, c));
  }
  while (rank <= ranks) begin_rank(m, rank++, before, p);
  return AUG_OK;
}

// Finds the elements that are left out, but held solids together.
#include "numbered.h"
#include "support/forest.h"

// Alone or in a chain, such an element leads from one connected piece to another. A cohesive one
// joins its two sides even if they meet elsewhere.
aug_status find_joints(const Numbered *n, aug_error *error) {
  const Draft *d = n->draft;
  if (!d->marker.count) return AUG_OK;
  SCOPED Pool scratch = {0};
  int32_t *parent;
  bool *solid; // at a root: its set has some
  NEW(&scratch, parent, d->node.count);
  NEW(&scratch, solid, d->node.count);
  plant_forest(parent, (int32_t)d->node.count);
  for (size_t i = 0; i < d->node.count; i++) solid[i] = n->node_place[i] >= 0;
  FOR_ITEMS (s, d->solid)
    for (size_t c = 1; c < (size_t)CORNER_COUNT[s->shape]; c++)
      unite(parent, (int32_t)d->corner.at[s->first_corner],
            (int32_t)d->corner.at[s->first_corner + c]);

  FOR_ITEMS (m, d->marker) {
    if (m->names_group) continue;
    int32_t root = -1, pieces = 0, on_solids = 0;
    for (int c = 0; c < 8; c++) {
      const int32_t node = m->node[c] ? find_node(n, m->node[c]) : -1;
      if (node < 0) continue;
      const int32_t other = root_of(parent, node);
      on_solids += n->node_place[node] >= 0;
      pieces += other != root && solid[other];
      root = root < 0 ? other : unite(parent, root, other);
      solid[root] = pieces > 0;
    }
    LeftOut *item = left_out_of_kind(n->mesh, m->kind);
    if (item && !item->joins && (pieces > 1 || (on_solids > 4 && strcmp(m->kind, COHESIVE) == 0)))
      item->joins = true, item->joint = m->number & d->number_mask;
  }
  return AUG_OK;
}

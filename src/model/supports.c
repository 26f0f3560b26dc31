// The nodes that constraints hold, and each constraint's list of them, for its reaction.
#include "model.h"

// The axes of a node that the same constraint holds as this one, unless an earlier axis is one.
static unsigned axes_with(const Assembly *a, int32_t node, int axis) {
  unsigned axes = 0;
  for (int other = 0; other < 3; other++)
    if (a->fixed[node] >> other & 1 && a->support[node][other] == a->support[node][axis])
      axes |= 1U << other;
  return (axes & -axes) == 1U << axis ? axes : 0;
}

aug_status build_supports(const Scene *scene, const Assembly *a, HostModel *host,
                          aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  LIST(HeldNode) held = {0};
  int32_t *count;
  m->support_count = (int32_t)scene->supports.count;
  NEW(&scratch, count, m->support_count);
  for (int32_t node = 0, loaded = 0; node < m->node_count; node++) {
    const bool is_loaded = m->loaded[loaded].node == node;
    if (m->fixed[node]) PUSH(&host->pool, held, (HeldNode){node, is_loaded ? loaded : -1});
    for (int axis = 0; m->fixed[node] && axis < 3; axis++)
      if (axes_with(a, m->node_origin[node], axis)) count[a->support[m->node_origin[node]][axis]]++;
    loaded += is_loaded;
  }
  m->held = held.at, m->held_count = (int32_t)held.count;

  NEW(&host->pool, m->first_bundle, m->support_count + 1);
  for (int32_t s = 0; s < m->support_count; s++) {
    m->first_bundle[s + 1] = m->bundle_count += (count[s] + BUNDLE_NODES - 1) / BUNDLE_NODES;
    count[s] = 0;
  }
  NEW(&host->pool, m->supported, (int64_t)m->bundle_count * BUNDLE_NODES);
  for (int32_t i = 0; i < m->held_count; i++)
    for (int32_t axis = 0, node = m->node_origin[m->held[i].node]; axis < 3; axis++) {
      const int32_t s = a->support[node][axis];
      const unsigned axes = axes_with(a, node, axis);
      if (axes)
        m->supported[m->first_bundle[s] * BUNDLE_NODES + count[s]++] = (SupportedNode){i, axes};
    }
  return AUG_OK;
}

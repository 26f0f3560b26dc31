// The rigid bodies' nodes in the solver's order, and the bundles in which they are summed.
#include "model.h"

aug_status build_rigids(const Assembly *a, const Ordering *ordering, HostModel *host,
                        aug_error *error) {
  Model *m = &host->model;
  m->rigid_count = (int32_t)a->rigid.count, m->rigid_body_count = a->rigid_body_count;
  m->grip = a->grips.at, m->grip_count = (int32_t)a->grips.count;
  m->body_rigid = a->body_rigid;
  NEW(&host->pool, m->rigid, m->rigid_count);
  for (int32_t i = 0; i < m->rigid_count; i++) {
    m->rigid[i] = a->rigid.at[i];
    m->has_free_rigid |= m->rigid[i].is_free;
    const double gyration = sqrt(trace(symmetric(m->rigid[i].inertia)) / (2 * m->rigid[i].mass));
    if (!is_wall(m, i)) m->rigid_size = i ? rmin(m->rigid_size, gyration) : gyration;
  }
  if (!m->rigid_body_count) return AUG_OK;
  NEW(&host->pool, m->node_rigid, m->node_count);
  NEW(&host->pool, m->arm, m->node_count);
  for (int32_t node = 0; node < m->node_count; node++) {
    m->node_rigid[node] = a->node_rigid[m->node_origin[node]];
    if (rigid_of(m, node) < 0) continue;
    Rigid *r = &m->rigid[rigid_of(m, node)];
    m->arm[node] = sub(ordering->position[node], r->centre);
    r->reach = rmax(r->reach, norm(m->arm[node]));
  }
  return AUG_OK;
}

typedef LIST(RigidMember) Members;

// `members` has a list for each kind of bundle of each rigid.
static aug_status list_members(const Ordering *ordering, const Assembly *a, const Model *m,
                               Pool *pool, Members (*members)[BUNDLE_KINDS], aug_error *error) {
  bool *attached;
  NEW(pool, attached, m->node_count);
  for (int32_t i = 0; i < m->element_count; i++) {
    const Element e = element_at(ordering->elements, i);
    if (a->body_rigid[body_of_element(a, i)]) continue;
    for (int c = 0; c < e.corners; c++) attached[e.node[c]] = true;
  }
  for (int32_t node = 0, next = 0; node < m->node_count; node++) {
    const RigidMember member = {node, m->loaded[next].node == node ? next++ : -1};
    const int kind = attached[node] || member.loaded >= 0 ? LOADED_BUNDLES : UNLOADED_BUNDLES;
    if (rigid_of(m, node) >= 0) PUSH(pool, members[rigid_of(m, node)][kind], member);
  }
  for (int32_t i = 0; i < m->tie_node_count; i++)
    if (m->tie_node[i].rigid >= 0)
      PUSH(pool, members[m->tie_node[i].rigid][TIE_BUNDLES], (RigidMember){i, -1});
  return AUG_OK;
}

aug_status bundle_rigids(const Ordering *ordering, const Assembly *a, HostModel *host,
                         aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  Members(*members)[BUNDLE_KINDS], all = {0};
  LIST(RigidBundle) bundles = {0};
  if (!m->rigid_count) return AUG_OK;
  NEW(&scratch, members, m->rigid_count);
  TRY(list_members(ordering, a, m, &scratch, members, error));
  for (int kind = 0; kind < BUNDLE_KINDS; kind++) {
    for (int32_t rigid = 0; rigid < m->rigid_count; rigid++) {
      m->rigid[rigid].bundles[kind].first = (int32_t)bundles.count;
      for (size_t i = 0; i < members[rigid][kind].count; i++) {
        if (i % RIGID_BUNDLE_NODES == 0)
          PUSH(&host->pool, bundles, (RigidBundle){rigid, {(int32_t)all.count}});
        PUSH(&host->pool, all, members[rigid][kind].at[i]);
        bundles.at[bundles.count - 1].members.end = (int32_t)all.count;
      }
      if (kind == OBSTACLE_BUNDLES && m->rigid[rigid].obstacle >= 0)
        PUSH(&host->pool, bundles, (RigidBundle){rigid});
      m->rigid[rigid].bundles[kind].end = (int32_t)bundles.count;
    }
    m->first_rigid_bundle[kind + 1] = (int32_t)bundles.count;
    if (kind == UNLOADED_BUNDLES) m->rigid_node_count = (int32_t)all.count;
  }
  m->rigid_bundle = bundles.at, m->rigid_bundle_count = (int32_t)bundles.count;
  m->rigid_member = all.at, m->rigid_member_count = (int32_t)all.count;
  return AUG_OK;
}

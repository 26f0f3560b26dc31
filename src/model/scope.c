// The rules for pairs in contact, and the sides of those that each particle is on.
//
// Particles that are on the same sides share a scope, which has the list. Scopes are found by
// letting each side split those that it meets, so the work follows the sides' own sizes.
#include "model.h"

enum { MOST_RULE_ENDS = 100000000 };

// A scope is its parent's sides and one more. The first has none.
typedef struct {
  int32_t parent, side;
  int32_t child;  // that the latest side has split off
  int32_t number; // from 1, if a particle is left in it
} Split;

typedef LIST(Split) Splits;

static aug_status split_by_sides(const Assembly *a, const Ordering *ordering, const Places *ends,
                                 Pool *pool, Splits *splits, Model *m, aug_error *error) {
  PUSH(pool, *splits, (Split){.side = -1});
  FOR_ITEMS (part, a->sides)
    FOR_ITEMS (node, part->selected.nodes) {
      const int32_t particle = m->node_particle[ordering->new_node[*node]];
      if (particle < 0 || !ends[part->side].count) continue;
      int32_t *scope = &m->particle_scope[particle];
      if (splits->at[*scope].side == part->side) continue;
      if (splits->at[splits->at[*scope].child].side != part->side) {
        PUSH(pool, *splits, (Split){*scope, part->side});
        splits->at[*scope].child = (int32_t)splits->count - 1;
      }
      *scope = splits->at[*scope].child;
    }
  return AUG_OK;
}

static aug_status list_ends(const Scene *scene, const Places *ends, Splits *splits, HostModel *host,
                            aug_error *error) {
  Model *m = &host->model;
  Places first = {0}, all = {0};
  PUSH(&host->pool, first, 0);
  for (int32_t p = 0; p < m->particle_count; p++) {
    Split *own = &splits->at[m->particle_scope[p]];
    if (!own->number) {
      const size_t start = all.count;
      for (const Split *s = own; s->side >= 0; s = &splits->at[s->parent])
        FOR_ITEMS (end, ends[s->side]) PUSH(&host->pool, all, *end);
      REQUIRE(all.count <= MOST_RULE_ENDS, IN_FILE(scene->path),
              "the sides of contact's pairs overlap in too many ways: more than %d",
              MOST_RULE_ENDS);
      if (all.count > start) sort_places(&all.at[start], all.count - start);
      PUSH(&host->pool, first, (int32_t)all.count);
      own->number = ++m->scope_count;
    }
    m->particle_scope[p] = own->number - 1;
  }
  m->first_rule_end = first.at, m->rule_end = all.at, m->rule_end_count = (int32_t)all.count;
  return AUG_OK;
}

aug_status build_scope(const Scene *scene, const Assembly *a, const Ordering *ordering,
                       HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  Splits splits = {0};
  Places *ends; // of each side
  m->rule = scene->rules.at, m->rule_count = (int32_t)scene->rules.count;
  m->filters_contact =
      m->rule_count || m->tie_count || m->rigid_body_count || !is_permanent(m->contact.window);
  if (!m->rule_count) return AUG_OK;
  NEW(&scratch, ends, scene->sides.count);
  for (int32_t end = 0; end < 2 * m->rule_count; end++)
    PUSH(&scratch, ends[m->rule[end / 2].side[end % 2]], end);
  NEW(&host->pool, m->particle_scope, m->particle_count);
  TRY(split_by_sides(a, ordering, ends, &scratch, &splits, m, error));
  TRY(list_ends(scene, ends, &splits, host, error));
  for (int32_t ball = m->wall_count; ball < m->obstacle_count; ball++)
    m->obstacle[ball].scope = m->particle_scope[m->node_particle[m->obstacle[ball].node]];
  return AUG_OK;
}

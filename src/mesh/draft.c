// Adds a reader's nodes, solids and groups to a draft.
#include "draft.h"

#include <string.h>

// A hex with repeated nodes stands for a tet, a pyramid or a wedge. The last two can be cut as the
// hex that they are written as.
void draft_solid(Draft *draft, DraftSolid solid, const int64_t *nodes) {
  int64_t distinct[8];
  int count = 0, written = 0;
  for (int i = 0; solid.shape == SOLID_HEX && i < 8; i++) {
    int seen = 0;
    while (seen < count && distinct[seen] != nodes[i]) seen++;
    if (seen == count) distinct[count++] = nodes[i];
    written |= seen << 2 * i;
  }
  solid.counts_as = count >= 4 && count <= 6 ? (SolidShape)(SOLID_TET + count - 4) : solid.shape;
  if (solid.counts_as != solid.shape) solid.node_count = count;
  if (count == 4) solid.shape = SOLID_TET, solid.written = (uint16_t)written, nodes = distinct;
  solid.first_corner = draft->corner.count;
  DRAFT_PUSH(draft, draft->solid, solid);
  for (int i = 0; i < CORNER_COUNT[solid.shape]; i++) DRAFT_PUSH(draft, draft->corner, nodes[i]);
}

void push_group(Draft *draft, DraftGroup group) {
  DRAFT_PUSH(draft, draft->group, group);
  DRAFT_INDEX(draft, draft->group_index,
              group.name ? hash_name(group.name) : hash_number(group.number));
}

size_t draft_group(Draft *draft, int dimension, int64_t number) {
  FOR_MATCHES (i, &draft->group_index, hash_number(number))
    if (draft->group.at[i].dimension == dimension && draft->group.at[i].number == number)
      return (size_t)i;
  push_group(draft, (DraftGroup){.dimension = dimension, .number = number});
  return draft->group.count - 1;
}

double most_set_members(const Draft *d) {
  return 1e7 + 100 * (double)(d->node.count + d->solid.count + d->marker.count);
}

void append_draft(Draft *draft, const Draft *from, const char *prefix, int64_t offset,
                  Transform place) {
  for (size_t i = 0; i < from->node.count && !draft->diagnostic.status; i++) {
    DraftNode node = from->node.at[i];
    node.number += offset;
    node.position = transform_point(place, node.position);
    DRAFT_PUSH(draft, draft->node, node);
  }
  for (size_t i = 0; i < from->solid.count && !draft->diagnostic.status; i++) {
    DraftSolid solid = from->solid.at[i];
    solid.number += offset;
    solid.first_corner += draft->corner.count;
    DRAFT_PUSH(draft, draft->solid, solid);
  }
  for (size_t i = 0; i < from->corner.count; i++)
    DRAFT_PUSH(draft, draft->corner, from->corner.at[i] + offset);
  for (size_t i = 0; i < from->marker.count; i++) {
    DraftMarker marker = from->marker.at[i];
    marker.number += offset;
    for (int c = 0; c < 8; c++) marker.node[c] += marker.node[c] ? offset : 0;
    DRAFT_PUSH(draft, draft->marker, marker);
  }
  for (size_t g = 0; g < from->group.count; g++) {
    const DraftGroup *old = &from->group.at[g];
    DraftGroup group = {pool_printf(draft->pool, "%s.%s", prefix, old->name),
                        .dimension = old->dimension, .has_section = old->has_section,
                        .place = old->place};
    draft->copied_spans += old->range.count;
    if (!group.name) reject(&draft->diagnostic, NOWHERE, OUT_OF_MEMORY);
    for (size_t i = 0; i < old->range.count; i++) {
      Span span = old->range.at[i];
      DRAFT_PUSH(draft, group.range,
                 (Span){span.first + offset, span.last + offset, span.step, span.of});
    }
    push_group(draft, group);
  }
}

void leave_out(Draft *draft, const char *kind, int64_t count) {
  LeftOut *item = left_out_of_kind(draft->mesh, kind);
  if (item) item->count += count;
  if (!item && count && !PUSHED(&draft->mesh->pool, draft->mesh->left_out, (LeftOut){kind, count}))
    reject(&draft->diagnostic, NOWHERE, OUT_OF_MEMORY);
}

void lose_unmarked(Draft *draft, const char *kind) {
  leave_out(draft, kind, 1);
  if (!draft->diagnostic.status) left_out_of_kind(draft->mesh, kind)->lost++;
}

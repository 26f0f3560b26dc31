// Lists the elements that a mesh loses, and the sets by which a scene can exclude them.
#include "numbered.h"

#include <inttypes.h>

// A face's corners are its first nodes, and a line's are its first and its last.
static bool is_corner(const DraftMarker *m, int c) {
  return m->node[c] && (m->corners ? c < m->corners : c == 0 || c == 7 || !m->node[c + 1]);
}

// Only corners count, since the solids keep no midside nodes.
static bool lies_on_solids(const Numbered *n, const DraftMarker *m) {
  for (int c = 0; c < 8; c++) {
    const int32_t node = is_corner(m, c) ? find_node(n, m->node[c]) : -1;
    if (node >= 0 && n->node_place[node] < 0) return false;
  }
  return true;
}

// A sheet is made of the faces, and has no solids for the rest to lie on.
static bool is_lost(const Numbered *n, const DraftMarker *m) {
  if (n->mesh->is_sheet) return !m->corners && !m->names_group;
  return !m->names_group || !lies_on_solids(n, m);
}

static aug_status add_lost_set(Mesh *mesh, const char *name, Places member, aug_error *error) {
  REQUIRE(name, NOWHERE, OUT_OF_MEMORY);
  PUSH(&mesh->pool, mesh->lost_set, (LostSet){name, member});
  REQUIRE(lookup_add(&mesh->pool, &mesh->lost_set_by_name, hash_name(name)), NOWHERE,
          OUT_OF_MEMORY);
  return AUG_OK;
}

// `lost_at` has each marker's place among the lost elements, from 1.
static aug_status list_lost_set(const Numbered *n, const DraftGroup *from, const Lookup *by_part,
                                const int32_t *lost_at, aug_error *error) {
  SCOPED Pool scratch = {0};
  Mesh *mesh = n->mesh;
  Places markers = {0}, member = {0};
  TRY(markers_of_group(n, from, by_part, &scratch, &markers, error));
  FOR_ITEMS (m, markers)
    if (lost_at[*m]) PUSH(&mesh->pool, member, lost_at[*m] - 1);
  if (member.count && from->name)
    TRY(add_lost_set(mesh, pool_printf(&mesh->pool, "%s", from->name), member, error));
  if (member.count && from->number)
    TRY(add_lost_set(mesh, pool_printf(&mesh->pool, "%" PRId64, from->number), member, error));
  return AUG_OK;
}

aug_status list_lost(const Numbered *n, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Draft *d = n->draft;
  Mesh *mesh = n->mesh;
  Lookup by_part = {0};
  int32_t *lost_at;
  NEW(&scratch, lost_at, d->marker.count);
  FOR_ITEMS (m, d->marker) {
    LeftOut *kind = left_out_of_kind(mesh, m->kind);
    REQUIRE(lookup_add(&scratch, &by_part, hash_number(m->part)), NOWHERE, OUT_OF_MEMORY);
    if (!kind || !is_lost(n, m)) continue;
    kind->lost++;
    PUSH(&mesh->pool, mesh->lost,
         (LostElement){(int32_t)(kind - mesh->left_out.at), m->corners > 0});
    lost_at[m - d->marker.at] = (int32_t)mesh->lost.count;
  }
  for (size_t i = 0; mesh->lost.count && i < d->group.count; i++)
    TRY(list_lost_set(n, &d->group.at[i], &by_part, lost_at, error));
  return AUG_OK;
}

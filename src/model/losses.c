// Refuses a mesh whose shells, beams or masses would be left out unasked.
#include "losses.h"

#include <inttypes.h>
#include <strings.h>

enum { AS_SURFACE = 1, AS_EXCLUDED };

aug_status open_account(const Mesh *mesh, Pool *pool, Accounted *a, aug_error *error) {
  NEW(pool, a->kind, mesh->left_out.count);
  NEW(pool, a->element, mesh->lost.count);
  NEW(pool, a->set, mesh->lost_set.count);
  return AUG_OK;
}

static bool account_for_sets(const Mesh *mesh, const char *name, uint8_t how, Accounted *a) {
  int64_t number;
  bool found = false;
  if (strncasecmp(name, "part ", 5) == 0 && parse_integer(name + 5, strlen(name + 5), &number))
    found = account_for_sets(mesh, name + 5, how, a);
  FOR_MATCHES (i, &mesh->lost_set_by_name, hash_name(name)) {
    if (strcasecmp(mesh->lost_set.at[i].name, name) != 0) continue;
    found = true;
    if (a->set[i] >= how) continue;
    a->set[i] = how;
    FOR_ITEMS (e, mesh->lost_set.at[i].member)
      a->element[*e] |= how == AS_EXCLUDED || mesh->lost.at[*e].is_face;
  }
  return found;
}

bool exclude_lost(const Mesh *mesh, const char *name, Accounted *a) {
  bool found = account_for_sets(mesh, name, AS_EXCLUDED, a);
  FOR_ITEMS (item, mesh->left_out)
    if (strcasecmp(item->kind, name) == 0) found = a->kind[item - mesh->left_out.at] = true;
  return found;
}

void use_as_surface(const Mesh *mesh, const char *part, Accounted *a) {
  account_for_sets(mesh, part, AS_SURFACE, a);
}

aug_status require_no_loss(const Mesh *mesh, const Accounted *a, const Shape *shape,
                           aug_error *error) {
  SCOPED Pool scratch = {0};
  const char *counts = "", *kinds = "";
  int64_t *used;
  NEW(&scratch, used, mesh->left_out.count);
  for (size_t i = 0; i < mesh->lost.count; i++) used[mesh->lost.at[i].kind] += a->element[i];
  for (size_t i = 0; i < mesh->left_out.count; i++) {
    const LeftOut *item = &mesh->left_out.at[i];
    const char *comma = *kinds ? ", " : "";
    if (a->kind[i] || item->lost == used[i]) continue;
    counts = pool_printf(&scratch, "%s%s%" PRId64 " %s", counts, comma, item->lost - used[i],
                         item->kind);
    kinds = pool_printf(&scratch, "%s%s\"%s\"", kinds, comma, item->kind);
    REQUIRE(counts && kinds, NOWHERE, OUT_OF_MEMORY);
  }
  REQUIRE(!*kinds, shape->place,
          "%s has elements that would be left out, with their mass and stiffness: %s. To run "
          "without them, %s: [%s]",
          shape->path, counts,
          shape->excluded.count ? "add to this body's list, exclude"
                                : "give this body the key exclude",
          kinds);
  return AUG_OK;
}

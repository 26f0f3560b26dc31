// From a draft to a mesh.
#include "numbered.h"

#include <inttypes.h>
#include <stdio.h>

static aug_status refuse_empty(const Mesh *mesh, const char *path, aug_error *error) {
  char others[1024] = "";
  for (size_t i = 0, used = 0; i < mesh->left_out.count && used < sizeof others; i++)
    used += (size_t)snprintf(others + used, sizeof others - used, "%s %" PRId64 " %s",
                             i ? "," : "; these cannot be used:", mesh->left_out.at[i].count,
                             mesh->left_out.at[i].kind);
  return BAD_INPUT(IN_FILE(path), "the mesh has no 3D solid elements%s", others);
}

aug_status finish_draft(Draft *draft, const char *path, aug_error *error) {
  if (draft->reading.sheet || (!draft->solid.count && draft->reading.or_sheet))
    return finish_sheet(draft, path, error);
  if (!draft->solid.count) return refuse_empty(draft->mesh, path, error);
  REQUIRE(draft->solid.count <= MAX_ELEMENTS && draft->node.count <= MAX_ELEMENTS, IN_FILE(path),
          "the mesh is too large: the limit is %d nodes and as many elements", MAX_ELEMENTS);
  Numbered numbered;
  TRY(resolve_numbers(draft, &numbered, error));
  TRY(cut_solids(&numbered, path, error));
  TRY(gather_groups(&numbered, error));
  TRY(list_lost(&numbered, error));
  return find_joints(&numbered, error);
}

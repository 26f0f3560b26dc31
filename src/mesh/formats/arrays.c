// A mesh from a caller's arrays, which is checked as a file's would be.
#include "mesh/draft.h"
#include "read.h"

aug_status copy_mesh(const aug_mesh *arrays, Mesh *mesh, aug_error *error) {
  SCOPED Pool scratch = {0};
  const Place place = IN_FILE(arrays->name);
  Draft draft = {.pool = &scratch, .mesh = mesh, .diagnostic = {AUG_OK, error}, .number_mask = -1};
  REQUIRE(arrays->positions && arrays->tets, place, "its positions or its tets are NULL");
  TRY(require_room((double)arrays->tet_count, place, error));
  for (size_t n = 0; n < arrays->node_count && !draft.diagnostic.status; n++) {
    const double *x = &arrays->positions[3 * n];
    REQUIRE(isfinite(x[0] + x[1] + x[2]), place, "positions[%zu] is not finite", n);
    DRAFT_PUSH(&draft, draft.node, (DraftNode){(int64_t)n + 1, vec3(x[0], x[1], x[2]), place});
  }
  for (size_t t = 0; t < arrays->tet_count && !draft.diagnostic.status; t++) {
    int64_t nodes[4];
    for (size_t c = 0; c < 4; c++) {
      int32_t node = arrays->tets[4 * t + c];
      REQUIRE(node >= 0 && (size_t)node < arrays->node_count, place,
              "tets[%zu] has the node %d, and there are %zu nodes from 0", t, node,
              arrays->node_count);
      nodes[c] = (int64_t)node + 1;
    }
    draft_solid(
        &draft,
        (DraftSolid){.number = (int64_t)t + 1, .place = place, .shape = SOLID_TET, .node_count = 4},
        nodes);
  }
  TRY(draft.diagnostic.status);
  return finish_draft(&draft, arrays->name, error);
}

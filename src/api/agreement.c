// Ranks each read the input for themselves, and must not go on unless they have read the same.
#include "output/identity.h"
#include "simulation.h"

#include <stdlib.h>

// Unlike a resumed run, a rank may change nothing.
static json_t *whole_identity(const aug_simulation *s) {
  json_t *json = model_identity(&s->scene, &s->assembly);
  json_object_set(json, "time", json_object_get(s->scene.resolved, "time"));
  json_object_set(json, "output", json_object_get(s->scene.resolved, "output"));
  put(json, "build",
      json_sprintf("%s, with %d arrays in %zu bytes", AUG_VERSION, ARRAY_COUNT, sizeof(World)));
  return json;
}

static aug_status compare_with_first(const json_t *own, const char *text, aug_error *error) {
  SCOPED Pool scratch = {0};
  size_t size = text ? strlen(text) : 0;
  comm_broadcast(&size, sizeof size, 0);
  char *firsts = is_root() ? pool_text(&scratch, text ? text : "", size)
                           : pool_allocate(&scratch, size + 1, 1);
  const char *refusal = pool_printf(&scratch,
                                    "the ranks' models differ, so give all the same scene, meshes "
                                    "and settings. From rank 0 to rank %d",
                                    comm()->rank);
  TRY(ALL(text && firsts && refusal ? AUG_OK : BAD_INPUT(NOWHERE, OUT_OF_MEMORY)));
  comm_broadcast(firsts, size, 0);
  json_t *first = json_loads(firsts, 0, NULL);
  aug_status status = ALL(require_same_model(first, own, NOWHERE, refusal, error));
  json_decref(first);
  return status;
}

aug_status require_one_model(const aug_simulation *s, aug_error *error) {
  if (comm()->size == 1) return AUG_OK;
  json_t *own = whole_identity(s);
  char *text = json_dumps(own, JSON_COMPACT);
  aug_status status = compare_with_first(own, text, error);
  free(text);
  json_decref(own);
  return status;
}

aug_status require_one_course(int64_t last_step, bool resume, aug_error *error) {
  int64_t first[] = {last_step, resume};
  comm_broadcast(first, sizeof first, 0);
  return ALL(
      first[0] == last_step && first[1] == resume
          ? AUG_OK
          : BAD_INPUT(NOWHERE, "the ranks differ in --steps or --resume: give all the same"));
}

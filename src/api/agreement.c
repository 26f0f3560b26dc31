// Ranks each read the input for themselves, and must not go on unless they have read the same.
#include "output/identity.h"
#include "simulation.h"

// Unlike a resumed run, a rank may change nothing.
static json_t *whole_identity(const aug_simulation *s) {
  json_t *json = model_identity(&s->scene, &s->assembly);
  json_object_set(json, "time", json_object_get(s->scene.resolved, "time"));
  json_object_set(json, "output", json_object_get(s->scene.resolved, "output"));
  put(json, "build",
      json_sprintf("%s, with %d arrays in %zu bytes", AUG_VERSION, ARRAY_COUNT, sizeof(World)));
  return json;
}

aug_status share_json(json_t **json, aug_error *error) {
  SCOPED Pool scratch = {0};
  size_t size = is_root() ? json_dumpb(*json, NULL, 0, JSON_COMPACT) : 0;
  comm_broadcast(&size, sizeof size, 0);
  char *text = pool_allocate(&scratch, size + 1, 1);
  TRY(ALL(text ? AUG_OK : BAD_INPUT(NOWHERE, OUT_OF_MEMORY)));
  if (is_root()) json_dumpb(*json, text, size, JSON_COMPACT);
  comm_broadcast(text, size, 0);
  if (!is_root()) *json = json_loadb(text, size, 0, NULL);
  return AUG_OK;
}

aug_status require_one_model(const aug_simulation *s, aug_error *error) {
  if (comm()->size == 1) return AUG_OK;
  char refusal[128];
  snprintf(refusal, sizeof refusal,
           "the ranks' models differ, so give all the same scene, meshes and settings. From rank 0 "
           "to rank %d",
           comm()->rank);
  json_t *own = whole_identity(s), *first = is_root() ? json_incref(own) : NULL;
  aug_status status = share_json(&first, error);
  if (status == AUG_OK) status = ALL(require_same_model(first, own, NOWHERE, refusal, error));
  json_decref(first);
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

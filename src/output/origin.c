// Describes and compares the origins of runs.
#include "origin.h"

#include "support/seal.h"

#include <limits.h>
#include <stdlib.h>

// The way from the folder to the scene stays the same when both move together. It differs for a run
// that a user has made in a folder of set-aside runs. A scene that was given as text has no path.
static json_t *path_from(const char *folder, const char *scene) {
  SCOPED Pool pool = {0};
  char full_folder[PATH_MAX], to[PATH_MAX];
  if (!realpath(folder, full_folder) || !realpath(scene, to)) return json_null();
  const char *from = pool_printf(&pool, "%s/", full_folder);
  if (!from) return json_null();
  size_t shared = 0;
  for (size_t i = 0; from[i] && from[i] == to[i]; i++)
    if (from[i] == '/') shared = i + 1;
  const char *path = to + shared;
  for (const char *c = from + shared; *c && path; c++)
    if (*c == '/') path = pool_printf(&pool, "../%s", path);
  return path ? json_text(path) : json_null();
}

json_t *describe_origin(const Folder *folder, const Scene *scene, const json_t *identity) {
  json_t *names = json_array(), *model = json_pack("[OO]", identity, scene->resolved);
  for (int32_t i = 0; i < scene->body_count; i++)
    json_array_append_new(names, json_text(scene->body[i].name));
  json_t *origin = json_pack("{so so so}", "path", path_from(folder->path, scene->path), "bodies",
                             json_checksum(names), "model", json_checksum(model));
  json_decref(names);
  json_decref(model);
  return origin;
}

static bool agree_on(const json_t *a, const json_t *b, const char *key) {
  return json_equal(json_object_get(a, key), json_object_get(b, key));
}

bool is_same_scene(const json_t *origin, const json_t *other) {
  return agree_on(origin, other, "path") && agree_on(origin, other, "bodies");
}

bool is_same_model(const json_t *origin, const json_t *other) {
  return is_same_scene(origin, other) && agree_on(origin, other, "model");
}

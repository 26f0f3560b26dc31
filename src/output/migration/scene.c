// Brings a checkpoint's scene up to date. Today's reader supplies the default of any new key, so
// only a key that has gone, or whose default has changed, needs a row here.
#include "loads.h"
#include "output/format.h"
#include "output/identity.h"
#include "scene/parse.h"
#include "weights.h"

#include <fnmatch.h>

// A run that has such a value keeps it while its scene leaves the key out. A path is a pattern, as
// in a shell, and a value is JSON.
static const struct {
  const char *path, *value;
} FORMER_DEFAULTS[] = {
    {"bodies.*.element", "\"standard\""},
    {"bodies.*.element", "\"nodal-pressure\""},
    {"bodies.*.sphere.faceted", "true"},
};

// Keys that had no effect in a map where another key `has` the value; or with NULL, is null.
static const struct {
  const char *path, *key, *other, *has;
} REMOVED_KEYS[] = {
    {"contact", "grid_size", "method", "patch"},
    {"contact", "tau", "method", "patch"},
    {"bodies.*", "element", "mesh", NULL},
};

typedef struct {
  char text[256];
} KeyPath;

// Names may be long or hold dots, which a pattern's star matches either way.
static KeyPath path_to(const char *parent, const char *key) {
  KeyPath path;
  snprintf(path.text, sizeof path.text, "%.200s%s%.40s", parent, *parent ? "." : "", key);
  return path;
}

static void remove_keys(json_t *json, const char *path) {
  const char *key;
  json_t *value;
  for (size_t i = 0; i < COUNT_OF(REMOVED_KEYS) && json_is_object(json); i++) {
    const char *other = REMOVED_KEYS[i].other, *has = REMOVED_KEYS[i].has;
    if (fnmatch(REMOVED_KEYS[i].path, path, 0) == 0 &&
        (has ? strcmp(text_at(json, other, ""), has) == 0
             : json_is_null(json_object_get(json, other))))
      json_object_del(json, REMOVED_KEYS[i].key);
  }
  json_object_foreach(json, key, value) remove_keys(value, path_to(path, key).text);
  for (size_t i = 0; json_is_object(json_array_get(json, i)); i++)
    remove_keys(json_array_get(json, i), path_to(path, "item").text);
}

static bool is_former_default(const char *path, const json_t *value) {
  bool found = false;
  for (size_t i = 0; i < COUNT_OF(FORMER_DEFAULTS) && !found; i++) {
    if (fnmatch(FORMER_DEFAULTS[i].path, path, 0) != 0) continue;
    json_t *former = json_loads(FORMER_DEFAULTS[i].value, JSON_DECODE_ANY, NULL);
    found = json_equal(former, value);
    json_decref(former);
  }
  return found;
}

static json_t *find_former(json_t *stored, const json_t *today, const char *path) {
  if (!today || json_equal(stored, today)) return NULL;
  if (is_former_default(path, stored)) return json_incref(stored);
  json_t *found = json_is_array(stored) ? json_array() : json_object(), *value;
  const char *key;
  bool any = false;
  json_object_foreach(stored, key, value) {
    json_t *own = find_former(value, json_object_get(today, key), path_to(path, key).text);
    if (own) put(found, key, own), any = true;
  }
  for (size_t i = 0; json_is_object(json_array_get(stored, i)); i++) {
    json_t *own = find_former(json_array_get(stored, i), json_array_get(today, i),
                              path_to(path, "item").text);
    any |= own != NULL;
    json_array_append_new(found, own ? own : json_object());
  }
  if (!any) json_decref(found);
  return any ? found : NULL;
}

json_t *former_defaults(const Checkpoint *c, const Scene *scene) {
  return find_former(c->model, scene->resolved, "");
}

// The default is every field, and so grows. A list that had all of the first release's stands for
// any that has been lengthened since. The run goes on with the fields of its result file.
static void lengthen_fields(const Scene *stored, const Scene *today, json_t *model) {
  unsigned first = 0;
  for (const char *const *name =
           (const char *[]){"velocity", "displacement", "contact_force", "stress", "von_mises",
                            "pressure", "plastic_strain", "temperature", NULL};
       *name; name++)
    first |= 1U << find_name(*name, OUTPUT_FIELD_NAMES);
  if ((first & ~stored->output.fields) || (stored->output.fields & ~today->output.fields)) return;
  json_object_set(json_object_get(model, "output"), "fields",
                  json_object_get(json_object_get(today->resolved, "output"), "fields"));
}

// Before version 4, every rigid sphere was its facets.
static void facet_spheres(json_t *model) {
  json_t *body;
  size_t i;
  json_array_foreach(json_object_get(model, "bodies"), i, body) {
    json_t *sphere = json_object_get(body, "sphere");
    if (json_object_get(sphere, "faceted")) put(sphere, "faceted", json_true());
  }
}

static int32_t nearest_node(const Assembly *a, const Probe *probe) {
  const int32_t first = a->first_node[imax(probe->body, 0)],
                end = a->first_node[probe->body < 0 ? a->body_count : probe->body + 1];
  int32_t nearest = first;
  for (int32_t node = first; node < end; node++)
    if (norm2(sub(a->position[node], probe->point)) <
        norm2(sub(a->position[nearest], probe->point)))
      nearest = node;
  return nearest;
}

// Before version 4, a probe could be far from its node. It may now be moved there.
static void move_probes(const Scene *stored, const Scene *today, const Assembly *a, json_t *model) {
  for (int32_t i = 0; i < imin(stored->probe_count, today->probe_count); i++) {
    const Probe *was = &stored->probe[i], *is = &today->probe[i];
    if (was->body == is->body && norm2(sub(was->point, is->point)) > 0 &&
        nearest_node(a, was) == nearest_node(a, is))
      put(json_array_get(json_object_get(model, "probes"), (size_t)i), "point",
          json_vector(is->point.x, is->point.y, is->point.z));
  }
}

static void mark_bonded_bodies(const Assembly *a, bool *bonded) {
  for (int32_t body = 0; body < a->body_count; body++)
    for (int32_t i = a->first_element[body]; i < a->first_element[body + 1]; i++) {
      const Element e = element_at(a->elements, i);
      for (int c = 0; c < e.corners; c++)
        if (e.node[c] < a->first_node[body])
          bonded[body] = bonded[body_of_node(a, e.node[c])] = true;
    }
}

// Before version 4, a deck's scene left the start of a shared node to one of its bodies. Each now
// names that motion, or attaches the node to the rigid body that has it anyway.
static void restate_motions(const Scene *today, const Assembly *a, json_t *model) {
  SCOPED Pool scratch = {0};
  bool *bonded = pool_allocate(&scratch, (size_t)a->body_count, sizeof *bonded);
  if (!bonded) return;
  mark_bonded_bodies(a, bonded);
  for (int32_t b = 0; b < today->body_count; b++) {
    json_t *body = json_array_get(json_object_get(model, "bodies"), (size_t)b);
    const json_t *own = json_array_get(json_object_get(today->resolved, "bodies"), (size_t)b);
    if (is_rigid(&today->body[b].material) || !bonded[b]) continue;
    if (!json_equal(json_object_get(body, "attached"), json_object_get(own, "attached")))
      put(model, "selected_nodes", json_null());
    for (const char *const *key = (const char *[]){"velocity", "velocities", "attached", NULL};
         *key; key++)
      json_object_set(body, *key, json_object_get(own, *key));
  }
}

// Before version 4, a pair that wrote out a default counted both its whole bodies among the
// selected nodes. It selects none now, so that checksum cannot be found again.
static bool has_idle_rule(const json_t *model) {
  const json_t *contact = json_object_get(model, "contact"), *pair;
  size_t i;
  if (strcmp(text_at(contact, "scope", ""), "pairs") == 0) return false;
  json_array_foreach(json_object_get(contact, "pairs"), i, pair) {
    if (json_object_get(pair, "between") || json_is_false(json_object_get(pair, "touch")) ||
        number_at(pair, "start") > 0 || json_object_get(pair, "end"))
      return false;
    if (json_object_get(pair, "touch") || json_object_get(pair, "start")) return true;
  }
  return false;
}

// An identity becomes a scene again with an end time and no checksums. That of a mesh file serves
// as its name.
static json_t *as_scene(const json_t *model, double end) {
  json_t *json = json_deep_copy(model), *body;
  size_t i;
  remove_keys(json, "");
  json_object_del(json, "selected_nodes");
  put(json_object_get(json, "time"), "end", json_real(end));
  json_array_foreach(json_object_get(json, "bodies"), i, body) {
    if (json_is_null(json_object_get(body, "mesh")) || json_object_get(body, "box") ||
        json_object_get(body, "sphere") || json_object_get(body, "cylinder"))
      json_object_del(body, "mesh");
  }
  return json;
}

static void copy_checksums(const Checkpoint *c, json_t *model) {
  json_t *body;
  size_t i;
  json_array_foreach(json_object_get(c->model, "bodies"), i, body) {
    json_object_set(json_array_get(json_object_get(model, "bodies"), i), "mesh",
                    json_object_get(body, "mesh"));
  }
  json_object_set(model, "selected_nodes",
                  c->version < 4 && has_idle_rule(c->model)
                      ? json_null()
                      : json_object_get(c->model, "selected_nodes"));
}

aug_status migrate_model(Checkpoint *c, const Scene *scene, const Assembly *a, bool from_deck,
                         aug_error *error) {
  json_t *values = as_scene(c->model, scene->time.end);
  const SceneText source = {{(char[]){"{}"}, 2}, c->file.path, .defaults = values};
  Scene stored;
  aug_error cause;
  aug_status grips = AUG_OK;
  const aug_status status = parse_scene(source, &(aug_options){0}, &(Notes){0}, &stored, &cause);
  if (status == AUG_OK) {
    json_t *model = scene_identity(&stored, a);
    if (c->version < CHECKPOINT_VERSION) lengthen_fields(&stored, scene, model);
    if (c->version < 4) facet_spheres(model), move_probes(&stored, scene, a, model);
    copy_checksums(c, model);
    if (c->version < 4 && from_deck) restate_motions(scene, a, model);
    c->reweighed = c->version < 4 && restate_weights(&stored, scene, a, model);
    if (c->reweighed) renumber_drives(&stored, scene, a, model);
    if (c->reweighed) grips = find_grip_rows(c, &stored, scene, a, error);
    json_decref(c->model);
    c->model = model;
  }
  free_scene(&stored);
  json_decref(values);
  REQUIRE(status == AUG_OK, NOWHERE, "cannot resume from the scene in %s", cause.message);
  return grips;
}

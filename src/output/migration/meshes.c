// Compares a model with a checkpoint's, by the checksums that its version has.
#include "migration.h"
#include "output/identity.h"

#define REFUSAL "cannot resume, because the model has changed"

// Before version 4 this covered the nodes that were held or pressed. `load` is the place of the
// body's first pressure, and then of the next body's.
static uint32_t old_mesh_checksum(const Scene *scene, const Assembly *a, int32_t body,
                                  size_t *load) {
  double grain;
  uint32_t checksum = elements_checksum(a, body, &grain);
  for (int32_t node = a->first_node[body]; node < a->first_node[body + 1]; node++) {
    for (int axis = 0; axis < 3; axis++) {
      checksum = add_rounded(checksum, component(a->position[node], axis), grain);
      if (scene->knots.count) checksum = add_number(checksum, drive_of(a, node, axis).first);
    }
    checksum = add_number(checksum, a->fixed[node]);
  }
  for (; *load < a->pressed.count && a->pressed.at[*load].body == body; ++*load)
    FOR_ITEMS (node, a->pressed.at[*load].selected.nodes) checksum = add_number(checksum, *node);
  return checksum;
}

void renumber_drives(const Scene *stored, const Scene *today, const Assembly *a, json_t *model) {
  SCOPED Pool scratch = {0};
  Assembly former = *a;
  former.conditions.at = pool_allocate(&scratch, a->conditions.count, sizeof(Condition));
  if (!former.conditions.at || stored->body_count != today->body_count) return;
  for (size_t i = 0, k = 0; i < a->conditions.count; i++) {
    if (!is_hold(&a->conditions.at[i])) continue;
    while (k < stored->conditions.count && !is_hold(&stored->conditions.at[k])) k++;
    if (k < stored->conditions.count) former.conditions.at[i] = stored->conditions.at[k++];
  }
  size_t load[2] = {0};
  for (int32_t b = 0; b < today->body_count; b++) {
    if (is_nodal(&today->body[b])) continue;
    json_t *body = json_array_get(json_object_get(model, "bodies"), (size_t)b);
    json_t *was = mesh_identity(a, b, old_mesh_checksum(stored, &former, b, &load[0]));
    const uint32_t checksum = old_mesh_checksum(today, a, b, &load[1]);
    if (json_equal(was, json_object_get(body, "mesh")))
      put(body, "mesh", mesh_identity(a, b, checksum));
    json_decref(was);
  }
}

// The other selections shared one checksum.
static uint32_t old_selections_checksum(const Assembly *a) {
  uint32_t checksum = 0;
  FOR_ITEMS (n, a->applied)
    if (!is_hold(&a->conditions.at[n->condition]) ||
        axis_held_by(&a->conditions.at[n->condition]) < 0 ||
        (a->node_rigid && a->node_rigid[n->node]))
      checksum = add_number(checksum, n->node);
  FOR_ITEMS (side, a->sides)
    FOR_ITEMS (node, side->selected.nodes) checksum = add_number(checksum, *node);
  FOR_ITEMS (n, a->attached) checksum = add_number(checksum, n->node);
  return checksum;
}

// The migration leaves null for a checksum that cannot be compared.
static json_t *old_identity(const Checkpoint *c, const Scene *scene, const Assembly *a) {
  json_t *json = scene_identity(scene, a);
  size_t load = 0;
  for (int32_t b = 0; b < scene->body_count; b++)
    put(json_array_get(json_object_get(json, "bodies"), (size_t)b), "mesh",
        is_nodal(&scene->body[b]) ? json_null()
                                  : mesh_identity(a, b, old_mesh_checksum(scene, a, b, &load)));
  const uint32_t selected = old_selections_checksum(a);
  if (json_is_null(json_object_get(c->model, "selected_nodes")))
    put(json, "selected_nodes", json_null());
  else if (selected)
    put(json, "selected_nodes", json_sprintf("checksum %08x", selected));
  return json;
}

// No checksum covered the point masses. But a run never takes mass from a node, so the state shows
// when one has moved to another.
static aug_status require_old_masses(Checkpoint *c, const Scene *scene, const Assembly *a,
                                     aug_error *error) {
  SCOPED Pool scratch = {0};
  size_t masses = 0;
  double *stored;
  for (int32_t b = 0; b < scene->body_count; b++) masses += scene->body[b].masses.count;
  if (!masses) return AUG_OK;
  NEW(&scratch, stored, a->node_count);
  TRY(read_records(c, "/state/mass", REALS, sizeof *stored, a->node_count, stored, error));
  for (int32_t node = 0; node < a->node_count; node++)
    REQUIRE(a->mass[node] <= (1 + 1e-6) * stored[node] || (a->node_rigid && a->node_rigid[node]),
            IN_FILE(c->file.path), REFUSAL ":\n  the mass of node %lld of '%s' was %g and is %g",
            (long long)a->node_number[node], scene->body[body_of_node(a, node)].name, stored[node],
            a->mass[node]);
  return AUG_OK;
}

aug_status require_checkpoints_model(Checkpoint *c, const Scene *scene, const Assembly *a,
                                     aug_error *error) {
  json_t *own = c->version < 4 ? old_identity(c, scene, a) : model_identity(scene, a);
  const aug_status status =
      require_same_model(c->model, own, IN_FILE(c->file.path), REFUSAL, error);
  json_decref(own);
  return status == AUG_OK && c->version < 4 ? require_old_masses(c, scene, a, error) : status;
}

// Version 1 had none, and a run that began with it stays so in its later checkpoints.
bool lacks_centres(Checkpoint *c, const Assembly *a) {
  return a->has_centres && hdf_rows(&c->file, "/state/position") < a->node_count;
}

#include "assembly.h"

#include "group.h"
#include "physics/loads.h"

#include <inttypes.h>

// What one body takes from its mesh, which other bodies may use too.
typedef struct {
  Mesh *mesh;
  bool owns_mesh;
  bool *has_tet;       // [mesh tets]
  int32_t *node_place; // [mesh nodes] in the assembly, or -1
} Source;

void note_mesh(const aug_options *options, const char *path, const Mesh *mesh) {
  int64_t curved = 0;
  for (int shape = 0; shape < SOLID_SHAPES; shape++)
    for (int nodes = CORNER_COUNT[shape] + 1; nodes <= MAX_SOLID_NODES; nodes++)
      curved += mesh->solids_read[shape][nodes];
  if (curved)
    note(options, "%s: %" PRId64 " higher-order elements use only their corners", path, curved);
  if (mesh->reoriented)
    note(options, "%s: %" PRId64 " negatively oriented elements were reoriented", path,
         mesh->reoriented);
}

static aug_status load_mesh(const Scene *scene, const aug_options *options, int32_t body,
                            Source *sources, Pool *pool, aug_error *error) {
  const Shape *shape = &scene->body[body].shape;
  Source *source = &sources[body];
  for (int32_t other = 0; shape->path && other < body; other++) {
    const char *path = scene->body[other].shape.path;
    if (!path || strcmp(path, shape->path) != 0) continue;
    source->mesh = sources[other].mesh;
    return AUG_OK;
  }
  NEW(pool, source->mesh, 1);
  source->owns_mesh = true;
  if (!shape->path) return generate_mesh(shape, source->mesh, error);
  aug_error cause;
  REQUIRE(read_mesh(shape->path, source->mesh, &cause) == AUG_OK, shape->place, "%s",
          cause.message);
  note_mesh(options, shape->path, source->mesh);
  return AUG_OK;
}

// Chooses the body's tets and gives their nodes places after those of the bodies before it.
static aug_status select_part(const Shape *shape, Source *source, Assembly *a, Pool *pool,
                              aug_error *error) {
  const Mesh *mesh = source->mesh;
  const Group *part = NULL;
  if (shape->part) TRY(find_group(mesh, shape->part, true, shape->part_place, &part, error));
  int32_t count = part ? (int32_t)part->member.count : mesh->tet_count;
  TRY(require_room((double)a->element_count + count, shape->place, error));
  NEW(pool, source->has_tet, mesh->tet_count);
  NEW(pool, source->node_place, mesh->node_count);
  for (int32_t i = 0; i < count; i++) {
    int32_t tet = part ? part->member.at[i] : i;
    source->has_tet[tet] = true;
    for (int c = 0; c < 4; c++) source->node_place[mesh->tet[tet].node[c]] = 1;
  }
  for (int32_t node = 0; node < mesh->node_count; node++)
    source->node_place[node] = source->node_place[node] ? a->node_count++ : -1;
  a->element_count += count;
  return AUG_OK;
}

static aug_status place_body(const Body *body, const Source *source, int32_t element, Assembly *a,
                             aug_error *error) {
  const Mesh *mesh = source->mesh;
  for (int32_t node = 0; node < mesh->node_count; node++) {
    int32_t place = source->node_place[node];
    if (place < 0) continue;
    a->position[place] =
        add(mat_apply(body->transform.matrix, mesh->position[node]), body->transform.shift);
    a->node_number[place] = mesh->node_number[node];
  }
  for (int32_t t = 0; t < mesh->tet_count; t++) {
    if (!source->has_tet[t]) continue;
    Tet *tet = &a->tet[element];
    for (int c = 0; c < 4; c++) tet->node[c] = source->node_place[mesh->tet[t].node[c]];
    a->element_number[element++] = mesh->tet_number[t];
    bool flat = orient(a->position, tet) == TET_FLAT;
    double mass = body->material.elastic.density * tet_volume(edges_of(a->position, *tet));
    REQUIRE(!flat && isnormal(mass), body->place,
            "element %" PRId64 " of body '%s' is degenerate once in place: its size or mass is "
            "lost to round-off",
            mesh->tet_number[t], body->name);
    for (int c = 0; c < 4; c++) a->mass[tet->node[c]] += mass / 4;
  }
  return AUG_OK;
}

// A node on the box's side counts as inside, whatever round-off the transform gave it.
static bool is_inside(Vec3 x, const Selection *box, double slack) {
  Vec3 outside = greater3(sub(box->min, x), sub(x, box->max));
  return outside.x <= slack && outside.y <= slack && outside.z <= slack;
}

static aug_status mark_group(const Selection *nodes, const Source *source, int32_t first,
                             bool *chosen, aug_error *error) {
  const Mesh *mesh = source->mesh;
  const Group *group;
  TRY(find_group(mesh, nodes->group, false, nodes->place, &group, error));
  bool part = group->dimension == 3;
  for (size_t i = 0; i < group->member.count; i++)
    for (int c = 0; c < (part ? 4 : 1); c++) {
      int32_t member = group->member.at[i];
      int32_t place = source->node_place[part ? mesh->tet[member].node[c] : member];
      if (place >= 0) chosen[place - first] = true;
    }
  return AUG_OK;
}

// Sets `chosen` for each node of the body, counted from its first.
static aug_status select_nodes(const Selection *nodes, const Source *source, const Assembly *a,
                               int32_t body, bool *chosen, aug_error *error) {
  int32_t first = a->first_node[body], count = a->first_node[body + 1] - first;
  const Vec3 *x = &a->position[first];
  Box bounds = bounding_box(x, count);
  double slack = 1e-9 * norm(sub(bounds.max, bounds.min));
  for (int32_t i = 0; i < count; i++) chosen[i] = !nodes->group && is_inside(x[i], nodes, slack);
  if (nodes->group) TRY(mark_group(nodes, source, first, chosen, error));
  REQUIRE(memchr(chosen, true, (size_t)count), nodes->place,
          "this selects none of the body's nodes, which lie from [%g, %g, %g] to [%g, %g, %g]",
          bounds.min.x, bounds.min.y, bounds.min.z, bounds.max.x, bounds.max.y, bounds.max.z);
  return AUG_OK;
}

static aug_status select_loaded(const Body *body, const Source *source, int32_t index, Assembly *a,
                                aug_error *error) {
  SCOPED Pool scratch = {0};
  int32_t first = a->first_node[index], count = a->first_node[index + 1] - first;
  bool *chosen;
  NEW(&scratch, chosen, count);
  for (size_t c = 0; c < body->constraint_count; c++) {
    const Constraint *constraint = &body->constraint[c];
    TRY(select_nodes(&constraint->nodes, source, a, index, chosen, error));
    for (int32_t i = 0; i < count; i++) {
      if (!chosen[i]) continue;
      a->fixed[first + i] |= constraint->axes;
      for (int axis = 0; a->drive && axis < 3; axis++) // a later constraint wins
        if (constraint->axes >> axis & 1) a->drive[first + i][axis] = constraint->drive[axis];
    }
  }
  for (size_t p = 0; p < body->pressure_count; p++) {
    PressedNodes pressed = {index, &body->pressure[p]};
    NEW(&a->pool, pressed.chosen, count);
    TRY(select_nodes(&pressed.pressure->nodes, source, a, index, pressed.chosen, error));
    PUSH(&a->pool, a->pressed, pressed);
  }
  return AUG_OK;
}

static void set_in_motion(const Body *body, const Knot *knots, int32_t first, int32_t end,
                          Assembly *a) {
  double mass = 0;
  Vec3 moment = zero3(), origin = a->position[first];
  for (int32_t node = first; node < end; node++) {
    mass += a->mass[node];
    moment = add_scaled(moment, a->mass[node], sub(a->position[node], origin));
  }
  Vec3 centre = add_scaled(origin, 1 / mass, moment);
  for (int32_t node = first; node < end; node++) {
    Vec3 velocity = add(body->velocity, cross(body->spin, sub(a->position[node], centre)));
    a->velocity[node] = constrain(velocity, a->fixed[node]);
    if (a->drive) a->velocity[node] = driven_velocity(knots, a->drive[node], 0, a->velocity[node]);
  }
}

static aug_status assemble_from(const Scene *scene, const aug_options *options, Source *sources,
                                Pool *scratch, Assembly *a, aug_error *error) {
  NEW(&a->pool, a->first_node, a->body_count + 1);
  NEW(&a->pool, a->first_element, a->body_count + 1);
  for (int32_t b = 0; b < a->body_count; b++) {
    TRY(load_mesh(scene, options, b, sources, scratch, error));
    TRY(select_part(&scene->body[b].shape, &sources[b], a, scratch, error));
    a->first_node[b + 1] = a->node_count;
    a->first_element[b + 1] = a->element_count;
    for (int shape = 0; sources[b].owns_mesh && shape < SOLID_SHAPES; shape++)
      for (int nodes = 0; nodes <= MAX_SOLID_NODES; nodes++)
        a->solids_read[shape][nodes] += sources[b].mesh->solids_read[shape][nodes];
  }
  NEW(&a->pool, a->position, a->node_count);
  NEW(&a->pool, a->velocity, a->node_count);
  NEW(&a->pool, a->mass, a->node_count);
  NEW(&a->pool, a->fixed, a->node_count);
  if (scene->knots.count) NEW(&a->pool, a->drive, a->node_count);
  NEW(&a->pool, a->node_number, a->node_count);
  NEW(&a->pool, a->tet, a->element_count);
  NEW(&a->pool, a->element_number, a->element_count);
  for (int32_t b = 0; b < a->body_count; b++) {
    TRY(place_body(&scene->body[b], &sources[b], a->first_element[b], a, error));
    TRY(select_loaded(&scene->body[b], &sources[b], b, a, error));
    set_in_motion(&scene->body[b], scene->knots.at, a->first_node[b], a->first_node[b + 1], a);
  }
  return AUG_OK;
}

aug_status assemble(const Scene *scene, const aug_options *options, Assembly *assembly,
                    aug_error *error) {
  SCOPED Pool scratch = {0};
  Source *sources;
  *assembly = (Assembly){.body_count = scene->body_count};
  NEW(&scratch, sources, scene->body_count);
  aug_status status = assemble_from(scene, options, sources, &scratch, assembly, error);
  for (int32_t b = 0; b < scene->body_count; b++)
    if (sources[b].owns_mesh) pool_free(&sources[b].mesh->pool);
  return status;
}

int32_t body_of_element(const Assembly *assembly, int32_t element) {
  int32_t low = 0, high = assembly->body_count;
  while (high - low > 1) {
    int32_t middle = (low + high) / 2;
    *(assembly->first_element[middle] <= element ? &low : &high) = middle;
  }
  return low;
}

// Puts each body's mesh in place, bonds parts, and selects the loaded nodes.
#include "assembly.h"

#include "mesh/formats/read.h"
#include "mesh/group.h"
#include "step/loads.h"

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
  for (const LeftOut *item = mesh->left_out; item->kind; item++)
    note(options, "%s: %" PRId64 " %s were left out", path, item->count, item->kind);
  if (mesh->reoriented)
    note(options, "%s: %" PRId64 " negatively oriented elements were reoriented", path,
         mesh->reoriented);
}

static aug_status load_mesh(const Scene *scene, GivenMeshes given, const aug_options *options,
                            int32_t body, Source *sources, Pool *pool, aug_error *error) {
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
  const aug_mesh *arrays = NULL;
  for (size_t i = 0; i < given.count && !arrays; i++)
    if (given.at[i].name && strcmp(given.at[i].name, shape->path) == 0) arrays = &given.at[i];
  aug_error cause;
  aug_status status = arrays ? copy_mesh(arrays, source->mesh, &cause)
                             : read_mesh(shape->path, source->mesh, &cause);
  REQUIRE(status == AUG_OK, shape->place, "%s", cause.message);
  note_mesh(options, shape->path, source->mesh);
  return AUG_OK;
}

static bool same_transform(const Transform *a, const Transform *b) {
  Mat3 change = mat_sub(a->matrix, b->matrix);
  return mat_dot(change, change) == 0 && norm2(sub(a->shift, b->shift)) == 0;
}

// Different parts of one mesh, put in the same place.
static bool are_bonded(const Scene *scene, const Source *sources, int32_t a, int32_t b) {
  const Mesh *mesh = sources[a].mesh;
  if (mesh != sources[b].mesh ||
      !same_transform(&scene->body[a].transform, &scene->body[b].transform))
    return false;
  for (int32_t t = 0; t < mesh->tet_count; t++)
    if (sources[a].has_tet[t] && sources[b].has_tet[t]) return false;
  return true;
}

// A node that a bonded body before this one has stays that body's. The rest get the next places.
static void number_nodes(const Scene *scene, Source *sources, int32_t body, Assembly *a) {
  enum { USED = -2 };
  const Mesh *mesh = sources[body].mesh;
  int32_t *place = sources[body].node_place;
  for (int32_t node = 0; node < mesh->node_count; node++) place[node] = place[node] ? USED : -1;
  for (int32_t other = 0; other < body; other++) {
    if (!are_bonded(scene, sources, other, body)) continue;
    for (int32_t node = 0; node < mesh->node_count; node++)
      if (place[node] == USED && sources[other].node_place[node] >= 0)
        place[node] = sources[other].node_place[node];
  }
  for (int32_t node = 0; node < mesh->node_count; node++)
    if (place[node] == USED) place[node] = a->node_count++;
}

// Chooses the body's tets, and marks their nodes.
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
  Vec3 outside = max3(sub(box->min, x), sub(x, box->max));
  return outside.x <= slack && outside.y <= slack && outside.z <= slack;
}

static aug_status mark_group(const Selection *nodes, const Mesh *mesh, bool *marked,
                             aug_error *error) {
  const Group *group;
  TRY(find_group(mesh, nodes->group, false, nodes->place, &group, error));
  bool part = group->dimension == 3;
  for (size_t i = 0; i < group->member.count; i++)
    for (int c = 0; c < (part ? 4 : 1); c++)
      marked[part ? mesh->tet[group->member.at[i]].node[c] : group->member.at[i]] = true;
  return AUG_OK;
}

static aug_status select_nodes(const Selection *nodes, const Source *source, const Assembly *a,
                               int32_t body, Pool *pool, NodeList *chosen, aug_error *error) {
  SCOPED Pool scratch = {0};
  Box bounds = body_box(a, body);
  double slack = 1e-9 * norm(sub(bounds.max, bounds.min));
  bool *marked;
  NEW(&scratch, marked, source->mesh->node_count);
  if (nodes->group) TRY(mark_group(nodes, source->mesh, marked, error));
  for (int32_t node = 0; node < source->mesh->node_count; node++) {
    int32_t place = source->node_place[node];
    if (place >= 0 && (nodes->group ? marked[node] : is_inside(a->position[place], nodes, slack)))
      PUSH(pool, *chosen, place);
  }
  REQUIRE(chosen->count, nodes->place,
          "this selects none of the body's nodes, which lie from [%g, %g, %g] to [%g, %g, %g]",
          bounds.min.x, bounds.min.y, bounds.min.z, bounds.max.x, bounds.max.y, bounds.max.z);
  return AUG_OK;
}

static aug_status select_loaded(const Body *body, const Source *source, int32_t index, Assembly *a,
                                aug_error *error) {
  SCOPED Pool scratch = {0};
  for (size_t c = 0; c < body->constraint_count; c++) {
    const BoundaryCondition *constraint = &body->constraint[c];
    NodeList chosen = {0};
    TRY(select_nodes(&constraint->nodes, source, a, index, &scratch, &chosen, error));
    for (size_t i = 0; i < chosen.count; i++) {
      a->fixed[chosen.at[i]] |= constraint->axes;
      for (int axis = 0; a->drive && axis < 3; axis++) // a later constraint wins
        if (constraint->axes >> axis & 1) a->drive[chosen.at[i]][axis] = constraint->drive[axis];
    }
  }
  for (size_t p = 0; p < body->pressure_count; p++) {
    PressedNodes pressed = {index, &body->pressure[p]};
    TRY(select_nodes(&pressed.pressure->nodes, source, a, index, &a->pool, &pressed.nodes, error));
    PUSH(&a->pool, a->pressed, pressed);
  }
  return AUG_OK;
}

static void set_in_motion(const Body *body, const Knot *knots, int32_t first, int32_t end,
                          Assembly *a) {
  if (first == end) return;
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

static aug_status assemble_from(const Scene *scene, GivenMeshes given, const aug_options *options,
                                Source *sources, Pool *scratch, Assembly *a, aug_error *error) {
  NEW(&a->pool, a->first_node, a->body_count + 1);
  NEW(&a->pool, a->first_element, a->body_count + 1);
  for (int32_t b = 0; b < a->body_count; b++) {
    TRY(load_mesh(scene, given, options, b, sources, scratch, error));
    TRY(select_part(&scene->body[b].shape, &sources[b], a, scratch, error));
    number_nodes(scene, sources, b, a);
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
  }
  for (int32_t b = 0; b < a->body_count; b++) {
    set_in_motion(&scene->body[b], scene->knots.at, a->first_node[b], a->first_node[b + 1], a);
  }
  return AUG_OK;
}

aug_status assemble(const Scene *scene, GivenMeshes given, const aug_options *options,
                    Assembly *assembly, aug_error *error) {
  SCOPED Pool scratch = {0};
  Source *sources;
  *assembly = (Assembly){.body_count = scene->body_count};
  NEW(&scratch, sources, scene->body_count);
  aug_status status = assemble_from(scene, given, options, sources, &scratch, assembly, error);
  for (int32_t b = 0; b < scene->body_count; b++)
    if (sources[b].owns_mesh) pool_free(&sources[b].mesh->pool);
  return status;
}

// The last body whose run starts at or before the item.
static int32_t body_of(const int32_t *first, int32_t bodies, int32_t item) {
  int32_t low = 0, high = bodies;
  while (high - low > 1) {
    int32_t middle = (low + high) / 2;
    *(first[middle] <= item ? &low : &high) = middle;
  }
  return low;
}

int32_t body_of_element(const Assembly *a, int32_t element) {
  return body_of(a->first_element, a->body_count, element);
}

int32_t body_of_node(const Assembly *a, int32_t node) {
  return body_of(a->first_node, a->body_count, node);
}

Box body_box(const Assembly *a, int32_t body) {
  int32_t first = a->first_element[body];
  return box_of_tets(a->position, &a->tet[first], a->first_element[body + 1] - first);
}

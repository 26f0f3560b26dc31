// Puts each body's mesh in place, with its constraints, loads and starting velocity.
#include "assembly.h"

#include "step/loads.h"

#include <inttypes.h>

static aug_status place_body(const Body *body, const Source *source, int32_t element, Assembly *a,
                             aug_error *error) {
  const Mesh *mesh = &source->loaded->mesh;
  int32_t *place_of = source->loaded->at_node;
  for (size_t i = 0; i < source->nodes.count; i++) {
    const int32_t node = source->nodes.at[i], place = place_of[node] = source->place[i];
    a->position[place] =
        add(mat_apply(body->transform.matrix, mesh->position[node]), body->transform.shift);
    a->node_number[place] = mesh->node_number[node];
  }
  FOR_ITEMS (t, source->tets) {
    Tet *tet = &a->tet[element];
    for (int c = 0; c < 4; c++) tet->node[c] = place_of[mesh->tet[*t].node[c]];
    a->element_number[element++] = mesh->tet_number[*t];
    bool flat = orient(a->position, tet) == TET_FLAT;
    double mass = body->material.elastic.density * tet_volume(edges_of(a->position, *tet));
    REQUIRE(!flat && isnormal(mass), body->place,
            "element %" PRId64 " of body '%s' is degenerate once in place: its size or mass is "
            "lost to round-off",
            mesh->tet_number[*t], body->name);
    for (int c = 0; c < 4; c++) a->mass[tet->node[c]] += mass / 4;
  }
  for (size_t i = 0; i < source->nodes.count; i++) place_of[source->nodes.at[i]] = 0;
  return AUG_OK;
}

// A later constraint wins.
static void hold(const BoundaryCondition *constraint, int32_t node, Assembly *a) {
  a->fixed[node] |= constraint->axes;
  for (int axis = 0; axis < 3; axis++) {
    if (!(constraint->axes >> axis & 1)) continue;
    a->support[node][axis] = constraint->support;
    if (a->drive) a->drive[node][axis] = constraint->drive[axis];
  }
}

static aug_status select_loaded(const Body *body, const Source *source, int32_t index, Assembly *a,
                                aug_error *error) {
  const Box bounds = body_box(a, index);
  for (const BoundaryCondition *c = body->constraint; c < body->constraint + body->constraint_count;
       c++) {
    SCOPED Pool scratch = {0};
    Selected held;
    TRY(select_from(source, &c->nodes, a->position, bounds, &scratch, &held, error));
    for (size_t i = 0; i < held.nodes.count; i++) hold(c, held.nodes.at[i], a);
  }
  for (size_t p = 0; p < body->pressure_count; p++) {
    PressedNodes pressed = {index, &body->pressure[p]};
    TRY(select_from(source, &pressed.pressure->nodes, a->position, bounds, &a->pool,
                    &pressed.selected, error));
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

static aug_status count_sources(const Sources *sources, Assembly *a, aug_error *error) {
  a->node_count = sources->node_count, a->element_count = sources->tet_count;
  NEW(&a->pool, a->first_node, a->body_count + 1);
  NEW(&a->pool, a->first_element, a->body_count + 1);
  for (int32_t b = 0; b < a->body_count; b++) {
    a->first_node[b] = sources->of_body[b].first_node;
    a->first_element[b + 1] = a->first_element[b] + (int32_t)sources->of_body[b].tets.count;
  }
  a->first_node[a->body_count] = a->node_count;
  for (size_t m = 0; m < sources->meshes.count; m++) {
    const Mesh *mesh = &sources->meshes.at[m]->mesh;
    a->has_centres |= mesh->twisted > 0;
    for (size_t i = 0; i < mesh->solids_read.count; i++)
      TRY(count_solids(&a->pool, &a->solids_read, mesh->solids_read.at[i], error));
  }
  return AUG_OK;
}

static aug_status assemble_from(const Scene *scene, Sources *sources, Assembly *a,
                                aug_error *error) {
  TRY(number_nodes(scene, sources, error));
  TRY(count_sources(sources, a, error));
  NEW(&a->pool, a->position, a->node_count);
  NEW(&a->pool, a->velocity, a->node_count);
  NEW(&a->pool, a->mass, a->node_count);
  NEW(&a->pool, a->fixed, a->node_count);
  if (scene->knots.count) NEW(&a->pool, a->drive, a->node_count);
  if (scene->supports.count) NEW(&a->pool, a->support, a->node_count);
  NEW(&a->pool, a->node_number, a->node_count);
  NEW(&a->pool, a->tet, a->element_count);
  NEW(&a->pool, a->element_number, a->element_count);
  for (int32_t b = 0; b < a->body_count; b++) {
    TRY(place_body(&scene->body[b], &sources->of_body[b], a->first_element[b], a, error));
    TRY(select_loaded(&scene->body[b], &sources->of_body[b], b, a, error));
  }
  for (int32_t b = 0; b < a->body_count; b++) {
    set_in_motion(&scene->body[b], scene->knots.at, a->first_node[b], a->first_node[b + 1], a);
  }
  return AUG_OK;
}

aug_status assemble(const Scene *scene, MeshSupply supply, const Notes *notes, Assembly *assembly,
                    aug_error *error) {
  Sources sources;
  *assembly = (Assembly){.body_count = scene->body_count};
  aug_status status = find_sources(scene, supply, notes, &sources, error);
  if (status == AUG_OK) status = assemble_from(scene, &sources, assembly, error);
  free_sources(&sources);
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

double body_mass(const Scene *scene, const Assembly *a, int32_t body) {
  double volume = 0;
  for (int32_t e = a->first_element[body]; e < a->first_element[body + 1]; e++)
    volume += tet_volume(edges_of(a->position, a->tet[e]));
  return volume * scene->body[body].material.elastic.density;
}

// Describes meshes and models in JSON.
#include "describe.h"

#include "backend.h"
#include "mesh/group.h"
#include "model/division.h"

#include <stdio.h>

static json_t *describe_counts(const SolidCounts *counts) {
  static const char *const NAMES[SOLID_SHAPES] = {"tet", "pyramid", "wedge", "hex"};
  json_t *json = json_object();
  for (const SolidCount *c = counts->at; c < counts->at + counts->count; c++) {
    char name[32];
    snprintf(name, sizeof name, "%s%d", NAMES[c->shape], c->nodes);
    put(json, name, json_integer(c->count));
  }
  return json;
}

typedef struct {
  const Vec3 *position; // what the elements' corners index
  int32_t node_count;
  Connectivity elements;
  const int64_t *number;
  int32_t element_count;
} Region;

static json_t *describe_region(json_t *json, Region s) {
  double volume = 0, quality_sum = 0, worst = INFINITY;
  int64_t worst_number = 0, hexes = 0, triangles = 0;
  for (int32_t t = 0; t < s.element_count; t++) {
    const Element e = element_at(s.elements, t);
    const double quality = element_quality(s.position, e);
    volume += element_volume(s.position, e);
    hexes += is_hex(e), triangles += is_triangle(e);
    quality_sum += quality;
    if (quality < worst) worst = quality, worst_number = s.number[t];
  }
  Box box = box_of_elements(s.position, s.elements, s.element_count);
  put(json, "elements", json_integer(s.element_count));
  put(json, "hexes", json_integer(hexes));
  if (triangles) put(json, "triangles", json_integer(triangles));
  put(json, "nodes", json_integer(s.node_count));
  put(json, "volume", json_number(volume));
  if (!s.element_count) return json;
  put(json, "bbox",
      json_pack("[ffffff]", box.min.x, box.min.y, box.min.z, box.max.x, box.max.y, box.max.z));
  put(json, "quality",
      json_pack("{sf sf sI}", "mean", quality_sum / s.element_count, "worst", worst,
                "worst_element", (json_int_t)worst_number));
  return json;
}

// Whether each tet is in exactly one part.
static bool parts_fill(const Mesh *mesh) {
  SCOPED Pool scratch = {0};
  bool *taken = pool_allocate(&scratch, (size_t)mesh->element_count, sizeof *taken);
  for (size_t g = 0; taken && g < mesh->group.count; g++) {
    const Group *part = &mesh->group.at[g];
    for (size_t i = 0; part->dimension == 3 && i < part->member.count; i++) {
      if (taken[part->member.at[i]]) return false;
      taken[part->member.at[i]] = true;
    }
  }
  return taken && !memchr(taken, false, (size_t)mesh->element_count);
}

// A bare number would be taken for a place in the list.
static const char *starter_name(const MeshBody *body, size_t bodies, const json_t *taken,
                                Pool *pool) {
  int64_t number;
  const char *name = body->part ? body->part->name : bodies > 1 ? "rest" : "body0";
  const char *stem =
      parse_integer(name, strlen(name), &number) ? pool_printf(pool, "part%s", name) : name;
  name = stem;
  for (size_t i = json_object_size(taken); name && json_object_get(taken, name); i++)
    name = pool_printf(pool, "%s-%zu", stem, i);
  return name;
}

static json_t *selector(const Mesh *mesh, const Group *group, Pool *pool) {
  const char *text = group ? group_selector(mesh, group, pool) : NULL;
  return text ? json_text(text) : json_null();
}

static json_t *describe_starter(const Mesh *mesh) {
  SCOPED Pool pool = {0};
  MeshBodies bodies = {0};
  if (divide_mesh(mesh, &pool, &bodies, &(aug_error){0}) != AUG_OK) return json_null();
  json_t *json = json_object();
  FOR_ITEMS (b, bodies) {
    json_t *excluded = json_array(), *groups = json_array();
    for (size_t i = 0; i < b->excluded.count; i++)
      json_array_append_new(excluded, selector(mesh, b->excluded.at[i], &pool));
    FOR_ITEMS (item, mesh->left_out)
      if (item->lost && b == bodies.at) json_array_append_new(excluded, json_string(item->kind));
    for (size_t i = 0; i < b->groups.count; i++)
      json_array_append_new(groups, selector(mesh, b->groups.at[i], &pool));
    put(json, starter_name(b, bodies.count, json, &pool),
        json_pack("{so so so}", "part", selector(mesh, b->part, &pool), "exclude", excluded,
                  "groups", groups));
  }
  return json;
}

json_t *describe_mesh(const Mesh *mesh) {
  json_t *json =
      json_pack("{ss so}", "kind", "mesh", "elements_read", describe_counts(&mesh->solids_read));
  describe_region(json, (Region){mesh->position, mesh->node_count, mesh->elements,
                                 mesh->element_number, mesh->element_count});
  put(json, "reoriented", json_integer(mesh->reoriented));
  put(json, "twisted", json_integer(mesh->twisted));
  json_t *left_out = json_object();
  FOR_ITEMS (item, mesh->left_out)
    if (item->count) put(left_out, item->kind, json_integer(item->count));
  put(json, "left_out", left_out);
  json_t *parts = json_array(), *groups = json_array();
  for (size_t i = 0; i < mesh->group.count; i++) {
    const Group *group = &mesh->group.at[i];
    bool part = group->dimension == 3;
    json_t *item = json_pack("{so si sI sI}", "name", json_text(group->name), "dimension",
                             group->dimension, "number", (json_int_t)group->number,
                             part ? "elements" : "nodes", (json_int_t)group->member.count);
    if (group->face.count) put(item, "faces", json_integer((json_int_t)group->face.count));
    json_array_append_new(part ? parts : groups, item);
  }
  put(json, "parts", parts);
  put(json, "parts_fill_mesh", json_boolean(parts_fill(mesh)));
  put(json, "groups", groups);
  put(json, "starter", describe_starter(mesh));
  return json;
}

static Region run_of_bodies(const Assembly *a, int32_t first, int32_t end) {
  int32_t node = a->first_node[first], element = a->first_element[first];
  return (Region){a->position, a->first_node[end] - node, elements_from(a->elements, element),
                  &a->element_number[element], a->first_element[end] - element};
}

json_t *describe_assembly(const Scene *scene, const Assembly *a) {
  json_t *json =
      json_pack("{ss so}", "kind", "scene", "elements_read", describe_counts(&a->solids_read));
  describe_region(json, run_of_bodies(a, 0, a->body_count));
  json_t *bodies = json_array();
  for (int32_t b = 0; b < a->body_count; b++) {
    json_t *body =
        describe_region(json_pack("{ss}", "name", scene->body[b].name), run_of_bodies(a, b, b + 1));
    put(body, "mass", json_number(body_mass(scene, a, b)));
    json_array_append_new(bodies, body);
  }
  put(json, "bodies", bodies);
  return json;
}

json_t *describe_element(const Scene *scene, const Assembly *a, int32_t element) {
  return json_pack("{ss sI}", "body", scene->body[body_of_element(a, element)].name, "element",
                   (json_int_t)a->element_number[element]);
}

json_t *describe_contact(const Model *m) {
  return json_pack("{ss si si sf}", "method", CONTACT_METHOD_NAMES[m->contact.method], "particles",
                   m->particle_count, "pieces", m->piece_count, "grid_size", m->contact.grid_size);
}

json_t *describe_ties(const Scene *scene, const TieReport *report) {
  json_t *json = json_object();
  for (size_t i = 0; i < scene->ties.count; i++, report++)
    put(json, scene->ties.at[i].name,
        json_pack("{so s[ii] s[ii]}", "area", json_number(report->area), "nodes", report->nodes[0],
                  report->nodes[1], "unmatched_nodes", report->unmatched[0], report->unmatched[1]));
  return json;
}

json_t *describe_overlaps(const Scene *scene, const Overlaps *overlaps) {
  json_t *json = json_array();
  for (size_t i = 0; i < overlaps->count; i++) {
    const Overlap *o = &overlaps->at[i];
    json_array_append_new(json, json_pack("{s[ss] so so}", "bodies", scene->body[o->body[0]].name,
                                          scene->body[o->body[1]].name, "near",
                                          json_vector(o->where.x, o->where.y, o->where.z), "depth",
                                          json_number(o->depth)));
  }
  return json;
}

json_t *describe_planes(const Scene *scene, const HostModel *host) {
  json_t *json = json_array();
  for (int32_t i = 0; i < host->model.plane_count; i++) {
    const Plane *plane = &host->model.plane[i];
    const Vec3 point = add_scaled(zero3(), plane->height, plane->normal);
    json_t *bodies = json_array();
    FOR_ITEMS (body, host->plane_bodies[i])
      json_array_append_new(bodies, json_string(scene->body[*body].name));
    json_array_append_new(
        json, json_pack("{so so so ss}", "point", json_vector(point.x, point.y, point.z), "normal",
                        json_vector(plane->normal.x, plane->normal.y, plane->normal.z), "bodies",
                        bodies, "constraint", scene->supports.at[plane->support]));
  }
  return json;
}

json_t *describe_deepest(const Scene *scene, const Assembly *a, const DeepestOverlap *d) {
  if (!d->node[0]) return json_null();
  return json_pack("{s[ss] so so}", "bodies", scene->body[body_of_node(a, d->node[0] - 1)].name,
                   scene->body[body_of_node(a, d->node[1] - 1)].name, "near",
                   json_vector(d->position.x, d->position.y, d->position.z), "time",
                   json_number(d->time));
}

json_t *describe_phases(const double *seconds, double total) {
  static const char *const NAMES[] = {PHASES(PHASE_TEXT)};
  json_t *json = json_object();
  double sum = 0;
  for (int phase = 0; phase < PHASE_COUNT; phase++) sum += seconds[phase];
  for (int phase = 0; phase < PHASE_COUNT; phase++)
    put(json, NAMES[phase], json_number(sum > 0 ? total * seconds[phase] / sum : 0));
  return json;
}

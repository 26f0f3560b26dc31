// Walls, driven and pressed nodes, and probes, in the solver's order.
#include "model.h"

#include "support/sort.h"

// A node this far behind a wall, as a part of its body's size, is only rounded.
static const double WALL_SLACK = 1e-5;

static aug_status build_walls(const Scene *scene, const Assembly *a, HostModel *host,
                              aug_error *error) {
  Model *m = &host->model;
  m->wall_count = scene->wall_count;
  NEW(&host->pool, m->wall, m->wall_count);
  for (int32_t i = 0; i < m->wall_count; i++) {
    Wall wall = m->wall[i] = scene->wall[i].wall;
    for (int32_t body = 0; body < m->body_count; body++) {
      int32_t first = a->first_node[body], count = a->first_node[body + 1] - first;
      Box box = body_box(a, body);
      double depth = 0;
      for (int32_t node = first; node < first + count; node++)
        depth = rmax(depth, dot(sub(wall.point, a->position[node]), wall.normal));
      REQUIRE(depth <= WALL_SLACK * norm(sub(box.max, box.min)), scene->wall[i].place,
              "body '%s' starts %g behind this wall; its normal must point towards the bodies",
              scene->body[body].name, depth);
    }
  }
  return AUG_OK;
}

static aug_status build_probes(const Scene *scene, const Assembly *a, const Ordering *ordering,
                               HostModel *host, aug_error *error) {
  Model *m = &host->model;
  m->probe_count = scene->probe_count;
  NEW(&host->pool, m->probe_node, m->probe_count);
  for (int32_t i = 0; i < m->probe_count; i++) {
    const Probe *probe = &scene->probe[i];
    int32_t end = a->first_node[probe->body < 0 ? m->body_count : probe->body + 1];
    double nearest = INFINITY;
    for (int32_t node = a->first_node[imax(probe->body, 0)]; node < end; node++) {
      double distance2 = norm2(sub(ordering->position[node], probe->point));
      if (distance2 < nearest) nearest = distance2, m->probe_node[i] = node;
    }
  }
  return AUG_OK;
}

aug_status build_loads(const Scene *scene, const Assembly *a, const Ordering *ordering,
                       const Surface *surface, HostModel *host, aug_error *error) {
  SCOPED Pool scratch = {0};
  Model *m = &host->model;
  TRY(build_walls(scene, a, host, error));
  TRY(build_probes(scene, a, ordering, host, error));
  PressedFaces faces = {0};
  TRY(find_pressed(a, surface, host, &scratch, &faces, error));

  int32_t *start;
  NEW(&scratch, start, m->node_count + 1);
  FOR_ITEMS (f, faces)
    for (int c = 0; c < corners_of_face(f->face); c++, m->pressed_count++)
      start[f->face.node[c] + 1]++;
  NEW(&host->pool, m->pressed, m->pressed_count);
  open_buckets(start, m->node_count);
  FOR_ITEMS (f, faces)
    for (int c = 0; c < corners_of_face(f->face); c++)
      m->pressed[start[f->face.node[c] + 1]++] = *f;

  LIST(LoadedNode) loaded = {0};
  for (int32_t node = 0; node < m->node_count; node++) {
    LoadedNode one = {node, start[node]};
    if (a->drive) memcpy(one.drive, a->drive[m->node_origin[node]], sizeof one.drive);
    if (start[node + 1] > start[node] || one.drive[0].count || one.drive[1].count ||
        one.drive[2].count)
      PUSH(&host->pool, loaded, one);
  }
  m->loaded_count = (int32_t)loaded.count;
  PUSH(&host->pool, loaded, (LoadedNode){-1, m->pressed_count});
  m->loaded = loaded.at;
  return build_supports(scene, a, host, error);
}

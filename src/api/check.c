// aug_check: describes a scene or a mesh without running it.
#include "mesh/formats/read.h"
#include "output/describe.h"
#include "simulation.h"
#include "solver/setup.h"

#include <stdlib.h>

static aug_status check_mesh(Bytes file, const char *path, const Notes *notes, json_t **json,
                             aug_error *error) {
  Mesh mesh = {0};
  aug_status status = parse_mesh(file, path, (Reading){0}, &mesh, error);
  if (status == AUG_OK) {
    note_mesh(notes, path, &mesh);
    *json = describe_mesh(&mesh);
    char *full = realpath(path, NULL);
    put(*json, "file", json_text(full ? full : path));
    free(full);
  }
  pool_free(&mesh.pool);
  return status;
}

// The stable step and the added mass, as a run finds them at its start. A model that is too large
// for this machine keeps the fastest element's step, which is shorter.
static void try_start(aug_simulation *s, double *stable, double *added_mass) {
  const Model *m = &s->host.model;
  const BackendChoice cpu = {AUG_BACKEND_CPU, s->choice.threads, s->choice.simd};
  aug_error ignored;
  *stable = rmax(s->host.stable_step, m->time.scaled_step / m->time.safety);
  *added_mass = m->time.scaled_step > 0 ? NAN : 0;
  if (comm()->size > 1 ||
      open_backend(cpu, &(Notes){0}, &s->backend, &s->no_cuda, &ignored) != AUG_OK ||
      start_solver(&s->solver, &s->scene, &s->assembly, &s->host, s->backend, &ignored) != AUG_OK)
    return;
  *stable = s->solver.clock.stable_step;
  *added_mass = 0;
  for (int32_t node = 0; node < m->node_count; node++)
    *added_mass += s->solver.world.state.mass[node] - m->mass[node];
}

static aug_status check_scene(aug_simulation *s, Input input, json_t **json, aug_error *error) {
  bool cuda = s->choice.backend == AUG_BACKEND_CUDA;
  TRY(load_scene(s, input, error));
  TRY(load_model(s, cuda ? CUDA_CLUSTER_SIZE : CPU_CLUSTER_SIZE, error));
  const Model *m = &s->host.model;
  double stable, added_mass;
  try_start(s, &stable, &added_mass);
  advise(s, stable);
  double step = usual_step(&m->time, stable);
  *json = describe_assembly(&s->scene, &s->assembly);
  put(*json, "contact", describe_contact(m));
  put(*json, "overlaps", describe_overlaps(&s->scene, &s->host.overlaps));
  put(*json, "symmetry_planes", describe_planes(&s->scene, &s->host));
  if (s->scene.ties.count) put(*json, "ties", describe_ties(&s->scene, s->host.ties));
  put(*json, "stable_step", json_number(stable));
  put(*json, "limiting_element",
      describe_element(&s->scene, &s->assembly, s->host.fastest_element));
  put(*json, "added_mass", json_number(added_mass));
  put(*json, "step", json_number(step));
  put(*json, "steps",
      json_integer((json_int_t)clamp(ceil(m->time.end / step - TIME_SLACK), 1, 0x1p62)));
  put(*json, "memory_bytes", json_integer((json_int_t)predict_memory(m, cuda)));
  return AUG_OK;
}

static aug_status check_file(aug_simulation *s, const char *path, json_t **json, aug_error *error) {
  Bytes file;
  TRY(read_file(&s->pool, path, &file, error));
  return is_mesh_file(file, path)
             ? check_mesh(file, path, &s->notes, json, error)
             : check_scene(s, (Input){.path = path, .text = file}, json, error);
}

aug_status aug_check(const char *path, const aug_options *options, char **text, aug_error *error) {
  aug_simulation s = {0};
  json_t *json = NULL;
  aug_status status = begin_simulation(&s, options, error);
  if (status == AUG_OK) status = check_file(&s, path, &json, error);
  *text = json_dumps(json, JSON_STYLE);
  json_decref(json);
  free_simulation(&s);
  TRY(status);
  REQUIRE(*text, NOWHERE, OUT_OF_MEMORY);
  return AUG_OK;
}

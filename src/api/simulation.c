// Opens and closes a simulation: from a scene to a solver at time 0.
#include "simulation.h"

#include "model/build.h"
#include "scene/parse.h"
#include "solver/setup.h"
#include "support/machine.h"

#include <stdlib.h>

const char *aug_version(void) { return AUG_VERSION; }
const char *aug_backends(void) { return CUDA_BUILT_IN ? "cpu cuda" : "cpu"; }

aug_status aug_join_ranks(int *rank, int *count, aug_error *error) {
  aug_status status = ALL(comm_join(error));
  *rank = comm()->rank, *count = comm()->size;
  return status;
}

void aug_leave_ranks(void) { comm_leave(); }

aug_status load_scene(aug_simulation *s, Input input, aug_error *error) {
  if (!input.text.at) TRY(read_file(&s->pool, input.path, &input.text, error));
  TRY(parse_scene(input.text, input.path ? input.path : "<scene>", &s->options, &s->scene, error));
  return assemble(&s->scene, input.meshes, &s->options, &s->assembly, error);
}

aug_status load_model(aug_simulation *s, int32_t cluster_size, aug_error *error) {
  return build_model(&s->scene, &s->assembly, s->backend ? s->backend->table->sort : NULL,
                     cluster_size, comm()->size > 1, &s->host, error);
}

static aug_status load_for_backend(aug_simulation *s, Input input, aug_error *error) {
  TRY(load_scene(s, input, error));
  TRY(open_backend(&s->options, s->named.simd, &s->backend, error));
  if (comm()->size > 1) note(&s->options, "ranks: %d", comm()->size);
  NEW(&s->pool, s->bodies, s->scene.body_count);
  return load_model(s, cluster_size_for(s->assembly.element_count, s->backend->table->cluster_size),
                    error);
}

static aug_status require_one_backend(const aug_simulation *s, aug_error *error) {
  bool cpu = s->backend->table->shares_host_memory;
  uint64_t seen[] = {cpu, !cpu};
  comm_max(seen, 2);
  REQUIRE(!seen[0] || !seen[1], NOWHERE,
          "some ranks have a GPU and some have none: choose one with --backend");
  return AUG_OK;
}

// Each rank builds the whole model, and then keeps only its portion. The first also keeps what
// output needs. The counts and settings stay valid on all.
static void forget_whole_model(aug_simulation *s) {
  pool_free(&s->host.pool);
  if (is_root()) return;
  pool_free(&s->host.maps);
  pool_free(&s->assembly.pool);
}

static aug_status set_up(aug_simulation *s, Input input, aug_error *error) {
  double start = machine_seconds();
  if (!is_root()) s->options.note = NULL, s->options.progress = NULL;
  TRY(ALL(load_for_backend(s, input, error)));
  TRY(require_one_backend(s, error));
  TRY(start_solver(&s->solver, &s->scene, &s->assembly, &s->host, s->backend, error));
  advise(s, s->solver.clock.stable_step);
  if (s->solver.ranks) forget_whole_model(s);
  s->setup_seconds = machine_seconds() - start;
  return AUG_OK;
}

static aug_status open_input(Input input, const aug_options *options, aug_simulation **simulation,
                             aug_error *error) {
  *simulation = NULL;
  REQUIRE(input.path || input.text.at, NOWHERE, "there is no scene: it is NULL");
  aug_simulation *s = calloc(1, sizeof *s);
  REQUIRE(s, NOWHERE, OUT_OF_MEMORY);
  aug_status status = ALL(resolve_options(options, &s->pool, &s->options, &s->named, error));
  if (status == AUG_OK) status = set_up(s, input, error);
  if (status == AUG_OK)
    *simulation = s;
  else
    aug_close(s);
  return status;
}

aug_status aug_open(const char *scene_path, const aug_options *options, aug_simulation **simulation,
                    aug_error *error) {
  return open_input((Input){.path = scene_path}, options, simulation, error);
}

aug_status aug_open_text(const char *scene, const aug_mesh *meshes, size_t mesh_count,
                         const aug_options *options, aug_simulation **simulation,
                         aug_error *error) {
  Bytes text = {(char *)scene, scene ? strlen(scene) : 0};
  return open_input((Input){.text = text, .meshes = {meshes, mesh_count}}, options, simulation,
                    error);
}

void keep_bodies(aug_simulation *s) {
  const Rows *rows = &s->solver.rows;
  if (rows->count)
    memcpy(s->bodies, &rows->sums[(int64_t)(rows->count - 1) * rows->width],
           (size_t)s->scene.body_count * sizeof *s->bodies);
}

void free_simulation(aug_simulation *s) {
  pool_free(&s->pool);
  pool_free(&s->reading);
  free_solver(&s->solver);
  if (s->backend) s->backend->table->close(s->backend);
  pool_free(&s->host.pool);
  pool_free(&s->host.maps);
  pool_free(&s->assembly.pool);
  free_scene(&s->scene);
}

void aug_close(aug_simulation *simulation) {
  if (simulation) free_simulation(simulation);
  free(simulation);
}

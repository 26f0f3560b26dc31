#include "solver.h"

#include "step.h"

#include <inttypes.h>

enum { MAX_POINTS = (1 << (32 - CELL_BITS)) - 1 };

aug_status open_backend(const aug_options *options, Backend **backend, aug_error *error) {
  char no_cuda[512] = "", no_cpu[512] = "";
  *backend = options->backend == AUG_BACKEND_CPU ? NULL : cuda_open(no_cuda, sizeof no_cuda);
  REQUIRE(*backend || options->backend != AUG_BACKEND_CUDA, NOWHERE,
          "cannot use the cuda backend: %s", no_cuda);
  if (*backend) {
    note(options, "backend: cuda (%s)", (*backend)->device);
    return AUG_OK;
  }
  *backend = cpu_open(options->threads, no_cpu, sizeof no_cpu);
  REQUIRE(*backend, NOWHERE, "%s", no_cpu);
  note(options, "backend: cpu (%s, %d thread%s)%s%s", (*backend)->device, (*backend)->threads,
       (*backend)->threads == 1 ? "" : "s", no_cuda[0] ? "; " : "", no_cuda);
  return AUG_OK;
}

aug_status backend_status(const Solver *s, aug_error *error) {
  return s->backend->failure[0] ? FAILURE(NOWHERE, "%s", s->backend->failure) : AUG_OK;
}

static aug_status make_mirrors(Solver *s, const Model *m, aug_error *error) {
  NEW(&s->pool, s->rows.stamp, HISTORY_ROWS);
  NEW(&s->pool, s->rows.sums, (size_t)HISTORY_ROWS * (size_t)row_width(m));
  s->rows.width = row_width(m);
  s->mirror = s->world.output;
  if (s->backend->table->shares_host_memory) return AUG_OK;
  store_frame(&s->pinned, m, &s->mirror);
  REQUIRE(!s->pinned.exhausted, NOWHERE, OUT_OF_MEMORY);
  return AUG_OK;
}

static bool make_workspace(Solver *s, Census capacity) {
  free_store(&s->workspace);
  if (capacity.of[POINTS] > MAX_POINTS) return false;
  s->world.grid.capacity = capacity;
  store_workspace(&s->workspace, &s->world);
  if (!s->workspace.exhausted) s->backend->table->prepare(s->backend, &s->world);
  return !s->workspace.exhausted && !s->backend->failure[0];
}

aug_status start_solver(Solver *s, const Scene *scene, const Assembly *assembly,
                        const HostModel *host, Backend *backend, aug_error *error) {
  const Model *m = &host->model;
  *s = (Solver){.scene = scene,
                .assembly = assembly,
                .backend = backend,
                .lasting.backend = backend,
                .workspace.backend = backend,
                .pinned = {.backend = backend, .pinned = true},
                .clock = {.step = -1, .stable_step = host->stable_step},
                .host = host};
  REQUIRE(m->particle_count <= MAX_POINTS, IN_FILE(scene->path),
          "the model is too large: contact takes at most %d surface nodes", MAX_POINTS);
  double free = (double)backend->table->free_memory(backend);
  store_model(&s->lasting, m, &s->world);
  store_state(&s->lasting, &s->world);
  REQUIRE(
      !s->lasting.exhausted && make_workspace(s, usual_capacity(m)), IN_FILE(scene->path),
      "the model is too large for memory: it needs %.3g GB on the %s backend, and %.3g GB is free",
      1e-9 * (double)predict_memory(m, !backend->table->shares_host_memory), backend->table->name,
      1e-9 * free);
  TRY(make_mirrors(s, m, error));
  TRY(upload_start(s, m, error));
  return backend_status(s, error);
}

void free_solver(Solver *s) {
  free_store(&s->workspace);
  free_store(&s->lasting);
  free_store(&s->pinned);
  pool_free(&s->pool);
}

static int32_t roomy(int32_t capacity, int32_t needed) {
  if (needed < 0) return INT32_MAX; // the count has overflowed
  return (int32_t)clamp(1.5 * needed, capacity, INT32_MAX);
}

// Nothing that lasts has changed since the element forces, so the step can go on from there.
static aug_status grow_and_resume(Solver *s, aug_error *error) {
  Census needed, capacity = s->world.grid.capacity;
  DOWNLOAD(s, &needed, s->world.grid.census, 1);
  for (int kind = 0; kind < KINDS; kind++)
    if (kind > TILES || needed.of[kind] > capacity.of[kind]) // those near contact grow together
      capacity.of[kind] = roomy(capacity.of[kind], needed.of[kind]);
  if (!make_workspace(s, capacity))
    return FAILURE(NOWHERE,
                   "contact ran out of memory at time %g; a larger contact.grid_size needs less",
                   s->clock.time);
  s->clock.status = CLOCK_RUNNING;
  UPLOAD(s, s->world.state.clock, &s->clock, 1);
  resume_step(s->backend, &s->world);
  DOWNLOAD(s, &s->clock, s->world.state.clock, 1);
  return backend_status(s, error);
}

int32_t limiting_element(const Solver *s) {
  return s->host->model.element_origin[fastest_element(&s->clock)];
}

static double limiting_volume(const Solver *s) {
  const Model *m = &s->host->model;
  const Cluster *cluster = m->cluster;
  int32_t element = fastest_element(&s->clock);
  while (element >= cluster->first_element + cluster->element_count) cluster++;
  Vec3 x[4] = {0};
  for (int a = 0; a < 4; a++)
    DOWNLOAD(s, &x[a],
             &s->world.state.position[corner_node(m, cluster, element - cluster->first_element, a)],
             1);
  return tet_volume(tet_edges(x[0], x[1], x[2], x[3]));
}

static aug_status explain_failure(Solver *s, aug_error *error) {
  const Assembly *a = s->assembly;
  int32_t element = limiting_element(s);
  const char *body = s->scene->body[body_of_element(a, element)].name;
  if (s->clock.status == CLOCK_COLLAPSED && s->clock.stable_step >= s->world.model.time.min_step)
    return FAILURE(NOWHERE,
                   "the time step collapsed at time %g (step %" PRId64
                   "): surfaces move so fast that they "
                   "would cross a contact cell within time.min_step %g; element %" PRId64
                   " of body '%s' is the least stable",
                   s->clock.time, s->clock.step, s->world.model.time.min_step,
                   a->element_number[element], body);
  if (s->clock.status == CLOCK_COLLAPSED)
    return FAILURE(NOWHERE,
                   "the time step collapsed to %g, below time.min_step %g, in element %" PRId64
                   " of body '%s' at time %g (step %" PRId64 ")",
                   s->clock.stable_step, s->world.model.time.min_step, a->element_number[element],
                   body, s->clock.time, s->clock.step);
  double volume = limiting_volume(s);
  return FAILURE(NOWHERE, "element %" PRId64 " of body '%s' %s at time %g (step %" PRId64 ")",
                 a->element_number[element], body,
                 isfinite(volume) && volume <= 0 ? "inverted" : "is not finite (NaN or overflow)",
                 s->clock.time, s->clock.step);
}

// A stopped clock makes steps do nothing, but they still cost their launches.
static int batch_size(const Solver *s) {
  const Clock *c = &s->clock;
  double usual = usual_step(&s->world.model.time, c->stable_step);
  double steps =
      lesser(ceil((c->stop_time - c->time) / usual), (double)c->stop_step - (double)c->step);
  return (int)clamp(steps, 1, BATCH);
}

aug_status advance(Solver *s, double time, int64_t stop_step, int most_steps, aug_error *error) {
  const World *w = &s->world;
  Clock *clock = &s->clock;
  clock->status = CLOCK_RUNNING;
  clock->stop_time = time;
  clock->stop_step = stop_step;
  clock->row_count = s->rows.count = 0;
  UPLOAD(s, w->state.clock, clock, 1);
  s->backend->table->repeat(s->backend, w, step, least(batch_size(s), most_steps));
  DOWNLOAD(s, clock, w->state.clock, 1);
  TRY(backend_status(s, error));

  aug_status status = AUG_OK;
  while (status == AUG_OK && clock->status == CLOCK_CRAMPED) status = grow_and_resume(s, error);
  DOWNLOAD(s, s->rows.stamp, w->output.stamp, clock->row_count);
  DOWNLOAD(s, s->rows.sums, w->output.row, (int64_t)clock->row_count * row_width(&w->model));
  TRY(backend_status(s, error));
  s->rows.count = clock->row_count;
  return clock->status >= CLOCK_BROKEN ? explain_failure(s, error) : status;
}

#define FETCH(s, array, count)                                                                     \
  (s)->backend->table->fetch((s)->backend, (s)->mirror.array, (s)->world.output.array,             \
                             (size_t)(count) * sizeof *(s)->mirror.array)

aug_status begin_frame(Solver *s, Frame *frame, aug_error *error) {
  const World *w = &s->world;
  const Output *out = &s->mirror;
  s->backend->table->launch(s->backend, w, PASS_frame_node, LANE_MAIN);
  s->backend->table->launch(s->backend, w, PASS_frame_elements, LANE_MAIN);
  if (!s->backend->table->shares_host_memory) {
    FETCH(s, position, w->model.node_count);
    FETCH(s, velocity, w->model.node_count);
    FETCH(s, contact_force, w->model.node_count);
    FETCH(s, stress, w->model.element_count);
    FETCH(s, condition, w->model.solid_count ? w->model.element_count : 0);
  }
  *frame = (Frame){s->clock.time,      out->position, out->velocity,
                   out->contact_force, out->stress,   out->condition};
  return backend_status(s, error);
}

aug_status await_frame(const Solver *s, aug_error *error) {
  const BackendTable *table = s->backend->table;
  if (table->shares_host_memory || table->await_fetches(s->backend)) return AUG_OK;
  return FAILURE(NOWHERE, "a frame could not be copied from the %s backend", table->name);
}

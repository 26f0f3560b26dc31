#include "solver.h"

#include "step.h"

#include <omp.h>
#include <unistd.h>

enum { MAX_POINTS = (1 << (32 - CELL_BITS)) - 1 };

// Ranks that are not bound to cores would each take all of their machine's.
static int threads_for(const aug_options *options) {
  if (options->threads > 0 || comm()->size == 1) return options->threads;
  return imax(1,
              imin(omp_get_max_threads(), (int)sysconf(_SC_NPROCESSORS_ONLN) / comm()->local_size));
}

aug_status open_backend(const aug_options *options, const char *simd, Backend **backend,
                        aug_error *error) {
  char no_cuda[512] = "", no_cpu[512] = "";
  *backend = options->backend == AUG_BACKEND_CPU
                 ? NULL
                 : cuda_open(comm()->size > 1 ? comm()->local_rank : -1, no_cuda, sizeof no_cuda);
  REQUIRE(*backend || options->backend != AUG_BACKEND_CUDA, NOWHERE,
          "cannot use the cuda backend: %s", no_cuda);
  if (*backend) {
    note(options, "backend: cuda (%s)", (*backend)->device);
    return AUG_OK;
  }
  *backend = cpu_open(threads_for(options), simd, no_cpu, sizeof no_cpu);
  REQUIRE(*backend, NOWHERE, "%s", no_cpu);
  note(options, "backend: cpu (%s, %d thread%s)%s%s", (*backend)->device, (*backend)->threads,
       (*backend)->threads == 1 ? "" : "s", no_cuda[0] ? "; " : "", no_cuda);
  return AUG_OK;
}

aug_status backend_status(const Solver *s, aug_error *error) {
  return s->backend->failure[0] ? FAILURE(NOWHERE, "%s", s->backend->failure) : AUG_OK;
}

static bool make_workspace(Solver *s, Counts capacity) {
  free_arena(&s->workspace);
  if (capacity.of[POINTS] > MAX_POINTS) return false;
  s->world.grid.capacity = capacity;
  store_workspace(&s->workspace, &s->world);
  if (!s->workspace.exhausted) s->backend->table->prepare(s->backend, &s->world);
  return !s->workspace.exhausted && !s->backend->failure[0];
}

static aug_status store_solver(Solver *s, aug_error *error) {
  const Model *m = s->own;
  const BackendTable *table = s->backend->table;
  REQUIRE(m->particle_count <= MAX_POINTS, IN_FILE(s->scene->path),
          "the model is too large: contact takes at most %d surface nodes on a rank", MAX_POINTS);
  double free = (double)table->free_memory(s->backend);
  store_model(&s->persistent, m, &s->world);
  store_surface(&s->surface, m, &s->world);
  REQUIRE(
      !s->persistent.exhausted && !s->surface.exhausted && make_workspace(s, usual_capacity(m)),
      IN_FILE(s->scene->path),
      "the model is too large for memory: it needs %.3g GB on the %s backend, and %.3g GB is free",
      1e-9 * (double)predict_memory(m, !table->shares_host_memory), table->name, 1e-9 * free);
  s->rows.width = row_width(m);
  NEW(&s->pool, s->rows.stamp, HISTORY_ROWS);
  NEW(&s->pool, s->rows.sums, (size_t)HISTORY_ROWS * (size_t)s->rows.width);
  TRY(make_mirrors(s, error));
  TRY(upload_start(s, error));
  return backend_status(s, error);
}

static aug_status divide_work(Solver *s, aug_error *error) {
  if (comm()->size > 1) NEW(&s->pool, s->ranks, 1);
  return find_partition(s->own, &s->pool, &s->partition, error);
}

aug_status start_solver(Solver *s, const Scene *scene, const Assembly *assembly,
                        const HostModel *host, Backend *backend, aug_error *error) {
  *s = (Solver){.scene = scene,
                .assembly = assembly,
                .host = host,
                .own = &host->model,
                .backend = backend,
                .persistent.backend = backend,
                .surface.backend = backend,
                .workspace.backend = backend,
                .pinned = {.backend = backend, .pinned = true},
                .clock = {.step = -1, .stable_step = host->stable_step}};
  TRY(ALL(divide_work(s, error)));
  if (s->ranks) {
    TRY(open_ranks(&host->model, &s->partition, backend, s->ranks, error));
    s->own = &s->ranks->portion.model;
  }
  TRY(ALL(store_solver(s, error)));
  return refresh_ranks(s, error);
}

void free_solver(Solver *s) {
  if (s->ranks) close_ranks(s->ranks);
  free_arena(&s->workspace);
  free_arena(&s->surface);
  free_arena(&s->persistent);
  free_arena(&s->pinned);
  pool_free(&s->pool);
}

static aug_status resize_workspace(Solver *s, Counts capacity, aug_error *error) {
  if (make_workspace(s, capacity)) return AUG_OK;
  return FAILURE(NOWHERE,
                 "contact ran out of memory at time %g; a larger contact.grid_size needs less",
                 s->clock.time);
}

aug_status refresh_ranks(Solver *s, aug_error *error) {
  if (!s->ranks) return AUG_OK;
  TRY(refresh_copies(s->ranks, &s->partition, &s->surface, &s->world, error));
  Counts capacity = usual_capacity(&s->world.model);
  for (int kind = 0; kind < KINDS; kind++)
    capacity.of[kind] = imax(capacity.of[kind], s->world.grid.capacity.of[kind]);
  return ALL(resize_workspace(s, capacity, error));
}

static int32_t with_headroom(int32_t capacity, int32_t needed) {
  if (needed < 0) return INT32_MAX; // the count has overflowed
  return (int32_t)clamp(1.5 * needed, capacity, INT32_MAX);
}

static aug_status grow_workspace(Solver *s, aug_error *error) {
  Counts needed = {0}, capacity = s->world.grid.capacity;
  bool overflow = false;
  DOWNLOAD(s, &needed, s->world.grid.counts, 1);
  for (int kind = 0; kind <= PLANES; kind++) {
    bool short_of_it = (uint32_t)needed.of[kind] > (uint32_t)capacity.of[kind];
    overflow |= short_of_it;
    if (kind > TILES || short_of_it) // those near contact grow together
      capacity.of[kind] = with_headroom(capacity.of[kind], needed.of[kind]);
  }
  return overflow ? resize_workspace(s, capacity, error) : AUG_OK;
}

// Nothing that lasts has changed since the element forces, so the step can go on from there.
static aug_status make_room_and_resume(Solver *s, Stepper *stepper, aug_error *error) {
  TRY(ALL(grow_workspace(s, error)));
  if (ghosts_are_stale(&s->clock, s->own)) TRY(refresh_ranks(s, error));
  s->clock.status = CLOCK_RUNNING;
  s->clock.max.overflow = 0;
  s->clock.max.travel = (Extent){0};
  UPLOAD(s, s->world.state.clock, &s->clock, 1);
  resume_step(stepper);
  DOWNLOAD(s, &s->clock, s->world.state.clock, 1);
  return ALL(backend_status(s, error));
}

// A stopped clock makes steps do nothing, but they still cost their launches.
static int batch_size(const Solver *s) {
  const Clock *c = &s->clock;
  double usual = usual_step(&s->world.model.time, c->stable_step);
  double steps =
      rmin(ceil((c->stop_time - c->time) / usual), (double)c->stop_step - (double)c->step);
  return (int)clamp(steps, 1, BATCH);
}

// Ranks go a step at a time, so that all stop after the same one.
static void take_steps(Solver *s, Stepper *stepper, int count) {
  if (!s->ranks) {
    s->backend->table->repeat(s->backend, &s->world, step, stepper, count);
    return;
  }
  s->ranks->running = true;
  for (int i = 0; i < count && s->ranks->running; i++)
    s->backend->table->repeat(s->backend, &s->world, step, stepper, 1);
}

aug_status advance(Solver *s, double time, int64_t stop_step, int most_steps, aug_error *error) {
  const World *w = &s->world;
  Stepper stepper = {s->backend, w, s->ranks};
  Clock *clock = &s->clock;
  clock->status = CLOCK_RUNNING;
  clock->stop_time = time;
  clock->stop_step = stop_step;
  clock->row_count = s->rows.count = 0;
  UPLOAD(s, w->state.clock, clock, 1);
  take_steps(s, &stepper, imin(batch_size(s), most_steps));
  DOWNLOAD(s, clock, w->state.clock, 1);
  TRY(ALL(backend_status(s, error)));

  aug_status status = AUG_OK;
  while (status == AUG_OK && clock->status == CLOCK_OVERFLOW)
    status = make_room_and_resume(s, &stepper, error);
  DOWNLOAD(s, s->rows.stamp, w->output.stamp, clock->row_count);
  DOWNLOAD(s, s->rows.sums, w->output.row, (int64_t)clock->row_count * s->rows.width);
  TRY(ALL(backend_status(s, error)));
  s->rows.count = clock->row_count;
  comm_sum(s->rows.sums->of, s->rows.count * s->rows.width * SUM_COUNT);
  comm_max(&clock->max.overlap, 1);
  return clock->status >= CLOCK_INVALID ? explain_failure(s, error) : status;
}

// A whole run: batches of steps, with the output between them.
#include "output/folder.h"
#include "output/history.h"
#include "output/snapshots.h"
#include "output/summary.h"
#include "simulation.h"
#include "support/job.h"
#include "support/machine.h"

typedef struct {
  aug_simulation *simulation;
  Solver *solver;
  int64_t last_step;
  Folder folder;
  Snapshots snapshots;
  History history;
  Job writer; // owns `snapshots` and `frame` while it is busy
  Frame frame;
  bool failed;
  double start, stepping_seconds;
} Run;

static void report_progress(const Run *r, bool last) {
  const aug_options *options = &r->simulation->options;
  const Clock *clock = &r->solver->clock;
  if (!options->progress || clock->step < 0) return;
  double end = r->simulation->scene.time.end, steps = (double)clock->step;
  double steps_left = lesser((end - clock->time) / clock->next_step, (double)r->last_step - steps);
  const Assembly *a = &r->simulation->assembly;
  int32_t limit = limiting_element(r->solver);
  aug_progress progress = {
      .step = clock->step,
      .time = clock->time,
      .end_time = end,
      .step_size = clock->next_step,
      .energy_balance = r->history.ledger.balance,
      .element_steps_per_second = steps * a->element_count / r->stepping_seconds,
      .seconds_left = last ? 0 : steps_left * (machine_seconds() - r->start) / (steps + 1),
      .last = last,
      .limiting_body = r->simulation->scene.body[body_of_element(a, limit)].name,
      .limiting_element = a->element_number[limit],
  };
  options->progress(options->context, &progress);
}

static aug_status step_until(Run *r, double time, int64_t step, aug_error *error) {
  do {
    double start = machine_seconds();
    aug_status status = advance(r->solver, time, step, BATCH, error);
    r->stepping_seconds += machine_seconds() - start;
    aug_error spare;
    aug_status written = write_history(&r->history, &r->solver->rows, status ? &spare : error);
    TRY(status ? status : written);
    if (!r->writer.busy) TRY(finish_job(&r->writer, error));
    report_progress(r, false);
  } while (!has_arrived(&r->solver->clock));
  return AUG_OK;
}

static bool is_finite(const Frame *frame, int32_t nodes) {
  for (int32_t i = 0; i < nodes; i++)
    if (!isfinite(norm2(frame->position[i]) + norm2(frame->velocity[i]))) return false;
  return true;
}

// The state in which a run failed shows why, unless it holds no numbers.
static aug_status write_frame(void *run, aug_error *error) {
  Run *r = run;
  TRY(await_frame(r->solver, error));
  if (r->failed && !is_finite(&r->frame, r->simulation->assembly.node_count)) return AUG_OK;
  return write_snapshot(&r->snapshots, &r->frame, error);
}

static aug_status snapshot(Run *r, bool failed, aug_error *error) {
  TRY(finish_job(&r->writer, error));
  TRY(begin_frame(r->solver, &r->frame, error));
  r->failed = failed;
  start_job(&r->writer, write_frame, r);
  return AUG_OK;
}

// Frame k is at the first step that reaches k/n of the end time. One step can pass several.
static aug_status run_frames(Run *r, aug_error *error) {
  const Scene *scene = &r->simulation->scene;
  const Clock *clock = &r->solver->clock;
  int32_t frames = most(scene->snapshots, 1);
  for (int32_t k = 0; k <= frames && clock->step < r->last_step; k++) {
    double time = k == frames ? scene->time.end : scene->time.end * k / frames;
    if (k > 0 && has_reached(clock, time)) continue;
    aug_status status = step_until(r, time, r->last_step, error);
    aug_error spare;
    if (clock->status >= CLOCK_CRAMPED) snapshot(r, true, &spare);
    TRY(status);
    if (k == 0 || scene->snapshots > 0) TRY(snapshot(r, false, error));
  }
  return AUG_OK;
}

static aug_status summarize(const Run *r, const char *status, const char *message,
                            aug_error *error) {
  const aug_simulation *s = r->simulation;
  Summary summary = {
      .status = status,
      .message = message,
      .backend = s->backend->table->name,
      .device = s->backend->device,
      .threads = s->backend->threads,
      .frames = r->snapshots.frames,
      .scene = &s->scene,
      .assembly = &s->assembly,
      .model = &s->host.model,
      .clock = &r->solver->clock,
      .limiting_element = limiting_element(r->solver),
      .ledger = &r->history.ledger,
      .setup_seconds = s->setup_seconds,
      .stepping_seconds = r->stepping_seconds,
      .phase_seconds = s->backend->phase_seconds,
      .output_seconds = machine_seconds() - r->start - r->stepping_seconds,
  };
  return write_summary(r->folder.summary, &summary, error);
}

static aug_status run_into_folder(Run *r, aug_error *error) {
  const aug_simulation *s = r->simulation;
  TRY(summarize(r, "running", NULL, error));
  TRY(open_history(&r->history, r->folder.history, &s->scene, error));
  TRY(open_snapshots(&r->snapshots, r->folder.result, &s->scene, &s->assembly, &s->host.model,
                     error));
  aug_error spare;
  aug_status status = run_frames(r, error);
  aug_status written = finish_job(&r->writer, status ? &spare : error);
  return status ? status : written;
}

aug_status aug_run(aug_simulation *simulation, const char *directory, int64_t max_steps,
                   aug_error *error) {
  SCOPED Pool pool = {0};
  Run r = {.simulation = simulation,
           .solver = &simulation->solver,
           .last_step = max_steps < 0 ? INT64_MAX : max_steps,
           .start = machine_seconds()};
  REQUIRE(r.solver->clock.step < 0, NOWHERE, "this simulation has already run");
  TRY(prepare_folder(directory, &pool, &r.folder, error));
  aug_status status = run_into_folder(&r, error);
  close_snapshots(&r.snapshots);
  close_history(&r.history);
  report_progress(&r, true);
  const double *total = r.history.ledger.total.of;
  if (total[SUM_ADDED_MASS] > 0)
    note(&simulation->options, "mass scaling added %g, which is %.2f%% of the model's own mass",
         total[SUM_ADDED_MASS],
         100 * total[SUM_ADDED_MASS] / (total[SUM_MASS] - total[SUM_ADDED_MASS]));
  double overlap = from_bits(r.solver->clock.overlap);
  if (overlap > 0.5)
    note(&simulation->options,
         "warning: surfaces overlapped by about %.2f element edges; look at the contact, and try a "
         "finer mesh or more contact.iterations",
         overlap);
  if (status == AUG_OK) return summarize(&r, "done", NULL, error);
  aug_error spare;
  summarize(&r, "failed", error->message, &spare);
  return status;
}

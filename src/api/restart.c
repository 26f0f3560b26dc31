// Between a run and its checkpoint.
#include "run.h"
#include "support/machine.h"

static aug_status move_state(Run *r, Hdf *file, bool saving, aug_error *error) {
  const Layout *layout = &r->simulation->host.layout;
  Lasting list[MAX_LASTING];
  for (int i = 0, count = list_lasting(&r->solver->world, list); i < count; i++) {
    SCOPED Pool scratch = {0};
    const Lasting *l = &list[i];
    char *whole;
    NEW(&scratch, whole, (size_t)layout->count[l->domain] * (size_t)l->columns * l->size);
    if (saving) {
      collect_lasting(r->solver, l, whole);
      TRY(backend_status(r->solver, error));
      TRY(write_lasting(file, layout, l, whole, error));
    } else {
      TRY(read_lasting(file, layout, l, whole, error));
      restore_lasting(r->solver, l, whole);
    }
  }
  return AUG_OK;
}

// All that the checkpoint counts on is on disk before it is.
aug_status save_run(Run *r, aug_error *error) {
  TRY(finish_job(&r->writer, error));
  TRY(sync_snapshots(&r->snapshots, error));
  TRY(sync_history(&r->history, error));
  Milestone *m = &r->milestone;
  m->clock = r->solver->clock;
  m->limiting_element = limiting_element(r->solver);
  m->output_seconds = r->earlier_seconds + machine_seconds() - r->started_at - m->stepping_seconds;
  Hdf file;
  aug_status status =
      begin_checkpoint(&file, r->folder.checkpoint, &r->simulation->scene, r->identity, m, error);
  if (status == AUG_OK) status = move_state(r, &file, true, error);
  TRY(finish_checkpoint(&file, status, error));
  r->saved_at = machine_seconds();
  return AUG_OK;
}

aug_status restore_run(Run *r, aug_error *error) {
  const Scene *scene = &r->simulation->scene;
  const Folder *folder = &r->folder;
  Milestone *m = &r->milestone;
  Hdf file;
  aug_status status = open_checkpoint(&file, folder->checkpoint, scene, r->identity, m, error);
  if (status == AUG_OK) status = move_state(r, &file, false, error);
  hdf_close(&file);
  TRY(status);
  TRY(restore_clock(r->solver, m->clock, m->limiting_element, error));
  REQUIRE(m->clock.time <= scene->time.end, IN_FILE(folder->checkpoint),
          "cannot resume, because it is at time %g and time.end is only %g", m->clock.time,
          scene->time.end);
  r->first_step = m->clock.step;
  r->earlier_seconds = m->stepping_seconds + m->output_seconds;
  r->simulation->ledger = m->history.ledger;
  TRY(open_history(&r->history, folder->history, scene, &m->history, error));
  return reopen_snapshots(&r->snapshots, folder->result, m->frames, error);
}

aug_status rewind_run(Run *r, aug_error *error) {
  TRY(rewind_snapshots(&r->snapshots, r->milestone.frames, error));
  return rewind_history(&r->history, error);
}

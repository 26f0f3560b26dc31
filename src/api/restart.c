// Between a run and its checkpoint. The first rank has the file.
#include "output/identity.h"
#include "run.h"
#include "solver/failure.h"
#include "solver/frames.h"
#include "solver/persistent.h"
#include "support/machine.h"

static aug_status move_state(Run *r, Hdf *file, bool saving, aug_error *error) {
  const UserOrder *user_order = &r->simulation->host.user_order;
  const ArrayTable table = array_table(&r->solver->world);
  SCOPED Pool pool = {0};
  OldElements old = {&r->simulation->scene, &r->simulation->assembly, &r->simulation->host};
  if (!saving) TRY(AT_ROOT(read_old_elements(file, user_order, &pool, &old, error)));
  FOR_ARRAYS (a, table) {
    if (a->lifetime != SAVED || !a->exists) continue;
    if (saving && !r->solver->ranks && r->solver->backend->table->shares_host_memory) {
      TRY(write_array(file, user_order, a, array_in(&r->solver->world, a), error));
      continue;
    }
    SCOPED Pool scratch = {0};
    char *whole = pool_allocate(&scratch, collected_bytes(r->solver, a), 1);
    TRY(ALL(whole ? AUG_OK : FAILURE(NOWHERE, "there is no memory for a checkpoint")));
    if (saving) {
      TRY(collect_array(r->solver, a, whole, error));
      TRY(AT_ROOT(write_array(file, user_order, a, whole, error)));
    } else {
      TRY(AT_ROOT(read_array(file, user_order, a, &old, whole, error)));
      restore_array(r->solver, a, whole);
    }
  }
  return AUG_OK;
}

// All that the checkpoint counts on is on disk before it is.
static aug_status begin_saving(Run *r, Hdf *file, aug_error *error) {
  TRY(finish_job(&r->writer, error));
  forget_frame(r->solver);
  TRY(sync_snapshots(&r->snapshots, error));
  TRY(sync_history(&r->history, error));
  Progress *m = &r->progress;
  m->clock = r->solver->clock;
  m->limiting_element = limiting_element(r->solver);
  m->output_seconds = r->earlier_seconds + machine_seconds() - r->started_at - m->stepping_seconds;
  return begin_checkpoint(file, r->folder.checkpoint, &r->simulation->scene, r->identity, m, error);
}

aug_status save_run(Run *r, aug_error *error) {
  Hdf file = {0};
  aug_status status = AT_ROOT(begin_saving(r, &file, error));
  if (status == AUG_OK) status = move_state(r, &file, true, error);
  TRY(AT_ROOT(finish_checkpoint(&file, status, error)));
  r->saved_at = machine_seconds();
  return AUG_OK;
}

static aug_status reopen_results(Run *r, aug_error *error) {
  const Scene *scene = &r->simulation->scene;
  const Progress *m = &r->progress;
  REQUIRE(m->clock.time <= scene->time.end, IN_FILE(r->folder.checkpoint),
          "cannot resume, because it is at time %g and time.end is only %g", m->clock.time,
          scene->time.end);
  r->earlier_seconds = m->stepping_seconds + m->output_seconds;
  r->simulation->ledger = m->history.ledger;
  TRY(open_history(&r->history, r->folder.history, scene, &m->history, error));
  return reopen_snapshots(&r->snapshots, r->folder.result, m->frames, error);
}

// A run that began without centres in its twisted solids must go on without them.
static aug_status match_cut(Run *r, aug_error *error) {
  aug_simulation *s = r->simulation;
  const int64_t nodes = is_root() && s->assembly.has_centres && s->can_reload
                            ? checkpoint_nodes(r->folder.checkpoint)
                            : -1;
  bool recut = nodes >= 0 && nodes < s->assembly.node_count;
  comm_broadcast(&recut, sizeof recut, 0);
  if (!recut) return AUG_OK;
  note(&s->notes,
       "the checkpoint has no centres in twisted elements, so the run goes on without them");
  TRY(reload_without_centres(s, error));
  json_decref(r->identity);
  r->identity = is_root() ? model_identity(&s->scene, &s->assembly) : NULL;
  return AUG_OK;
}

aug_status restore_run(Run *r, aug_error *error) {
  TRY(match_cut(r, error));
  Progress *m = &r->progress;
  Hdf file = {0};
  aug_status status = AT_ROOT(
      open_checkpoint(&file, r->folder.checkpoint, &r->simulation->scene, r->identity, m, error));
  if (status == AUG_OK) status = move_state(r, &file, false, error);
  hdf_close(&file);
  TRY(status);
  TRY(restore_clock(r->solver, m->clock, m->limiting_element, error));
  comm_broadcast(&m->version, sizeof m->version, 0);
  TRY(ALL(migrate_state(r->solver, m->version, error)));
  r->first_step = r->solver->clock.step;
  return AT_ROOT(reopen_results(r, error));
}

aug_status rewind_run(Run *r, aug_error *error) {
  TRY(AT_ROOT(rewind_snapshots(&r->snapshots, r->progress.frames, error)));
  return AT_ROOT(rewind_history(&r->history, error));
}

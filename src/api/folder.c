// Takes a folder for a run, and deals with what is in it.
#include "output/aside.h"
#include "output/authorship.h"
#include "output/origin.h"
#include "ranks/launcher.h"
#include "run.h"

#include <unistd.h>

// A launcher's tasks that are not ranks of one run may be meant as separate ones, each with a
// folder.
aug_status take_folder(Run *r, const char *directory, aug_error *error) {
  const Launcher launcher = find_launcher();
  const bool unjoined = launcher.tasks > 1 && comm()->size == 1;
  aug_error cause;
  set_error(&cause, NOWHERE,
            "a launcher has started several tasks (%s is set), but each runs alone, because %s%s%s",
            launcher.variable ? launcher.variable : "",
            comm_library() ? "the MPI that is built in, "
                           : "this build has no MPI: build it with 'make MPI=1'",
            comm_library() ? comm_library() : "",
            comm_library() ? ", did not connect them: use its own mpirun, or srun --mpi=pmix" : "");
  TRY(name_folder(directory, &r->folder, error));
  const aug_status status = claim_folder(&r->folder, error);
  REQUIRE(!unjoined || !r->folder.in_use, IN_FILE(directory), "another task writes here: %s",
          cause.message);
  if (unjoined) note(&r->simulation->notes, "%s", cause.message);
  return status;
}

static bool holds_run(const Folder *f) {
  return holds_data(f->summary) || holds_data(f->history) || holds_data(f->result) ||
         holds_data(f->checkpoint) || holds_data(f->report);
}

// A run of this scene that failed, or that was meant to be resumed, is worth keeping only with a
// checkpoint.
static bool is_worth_keeping(const Run *r, const json_t *summary, bool resuming) {
  const Folder *folder = &r->folder;
  if (has_finished(summary) || exists(folder->checkpoint)) return true;
  if (!resuming && summary && !has_status(summary, "failed")) return true;
  return holds_run(folder) && !(is_same_scene(r->origin, json_object_get(summary, "origin")) &&
                                is_unedited(folder, summary));
}

static aug_status replace_run(Run *r, const json_t *summary, bool resuming, aug_error *error) {
  Folder *folder = &r->folder;
  const Notes *notes = &r->simulation->notes;
  const bool finished = has_finished(summary), resumable = exists(folder->checkpoint);
  const char *scene = text_at(summary, "scene_file", "an unknown scene"), *aside,
             *kind = finished                        ? "a finished"
                     : has_status(summary, "failed") ? "a failed"
                                                     : "an unfinished";
  if (!is_worth_keeping(r, summary, resuming)) {
    TRY(clear_folder(folder, error));
    if (summary) note(notes, "this run replaces %s one of %s in %s", kind, scene, folder->path);
    return AUG_OK;
  }
  TRY(new_aside(folder, finished ? FINISHED_RUNS : UNFINISHED_RUNS, &aside, error));
  TRY(move_run(folder, aside, error));
  note(notes, "this run replaces %s one of %s, which is set aside in %s%s", kind, scene, aside,
       resumable && !finished ? "; go on with that one by giving its folder and --resume" : "");
  if (!finished) prune_unfinished(folder, json_object_get(summary, "origin"), notes);
  return AUG_OK;
}

aug_status make_way(Run *r, bool resuming, aug_error *error) {
  json_t *summary;
  load_json(r->folder.summary, &summary, &(aug_error){0});
  const aug_status status = replace_run(r, summary, resuming, error);
  json_decref(summary);
  return status;
}

aug_status keep_edits(Run *r, aug_error *error) {
  Folder *folder = &r->folder;
  const char *aside = NULL, *edited[] = {has_edited_summary(folder) ? folder->summary : NULL,
                                         has_edited_report(folder) ? folder->report : NULL};
  for (size_t i = 0; i < COUNT_OF(edited); i++) {
    if (!edited[i]) continue;
    if (!aside) TRY(new_aside(folder, EDITED_FILES, &aside, error));
    TRY(keep_file(edited[i], aside, error));
    unlink(edited[i]);
    note(&r->simulation->notes, "%s has been edited, and is set aside in %s", edited[i], aside);
  }
  return AUG_OK;
}

// Takes a folder for a run, and deals with what is in it.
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

// One that failed, or that was meant to be resumed, is worth keeping only with a checkpoint.
aug_status make_way(Run *r, bool resuming, aug_error *error) {
  Folder *folder = &r->folder;
  const Notes *notes = &r->simulation->notes;
  json_t *summary;
  load_json(folder->summary, &summary, &(aug_error){0});
  const char *status = text_at(summary, "status", "failed"),
             *scene = text_at(summary, "scene_file", "an unknown scene"), *aside = NULL;
  const bool finished = has_finished(summary), resumable = access(folder->checkpoint, F_OK) == 0;
  const bool keep = !finished && (resumable || (!resuming && strcmp(status, "failed") != 0));
  const aug_status outcome = keep ? set_aside(folder, &aside, error) : clear_folder(folder, error);
  if (outcome == AUG_OK && keep)
    note(notes, "this run replaces an unfinished one of %s, which is set aside in %s%s", scene,
         aside, resumable ? "; go on with that one by giving its folder and --resume" : "");
  else if (outcome == AUG_OK && summary)
    note(notes, "this run replaces %s one of %s in %s",
         finished                        ? "a finished"
         : strcmp(status, "failed") == 0 ? "a failed"
                                         : "an unfinished",
         scene, folder->path);
  json_decref(summary);
  return outcome;
}

// aug_report: makes a folder's report anew.
#include "report/report.h"

#include "output/authorship.h"
#include "support/journal.h"

// A run that was killed may have left a frame half done. One that is alive holds the folder.
static void finish_last_frame(Folder *folder) {
  aug_error ignored;
  if (!has_own_journal(folder) || claim_folder(folder, &ignored) != AUG_OK) return;
  JournaledFile file;
  open_journaled(&file, folder->result, folder->result, false);
  close_journaled(&file);
}

aug_status aug_report(const char *directory, aug_error *error) {
  Folder folder;
  aug_status status = name_folder(directory, &folder, error);
  if (status == AUG_OK) {
    finish_last_frame(&folder);
    status = write_report(&folder, error);
  }
  close_folder(&folder);
  return status;
}

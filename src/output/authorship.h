// Tells the files that Augury wrote in a run's folder from a user's files of the same names.
#pragma once

#include "folder.h"
#include "support/seal.h"

#define HTML_COMMENT ((CommentMarks){"<!-- ", " -->"})

// Refuses a folder in which a run would replace a file or a link that Augury did not make. A run
// that goes on from a checkpoint checks that, the frames and the history for itself.
aug_status require_own_files(const Folder *folder, bool from_checkpoint, aug_error *error);

// Refuses a report that Augury did not write, or that has been edited.
aug_status require_own_report(const Folder *folder, aug_error *error);

bool has_own_journal(const Folder *folder);
bool has_edited_summary(const Folder *folder);
bool has_edited_report(const Folder *folder);

// What a summary records of the history and the frames, once the run has ended.
json_t *describe_files(const Folder *folder);

// Whether the run's files are known to be as it left them. Earlier releases kept no such record.
bool is_unedited(const Folder *folder, const json_t *summary);

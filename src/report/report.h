// report.html: a page that shows a run, made from the files in its folder.
#pragma once

#include "output/folder.h"
#include "verdict.h"

// The verdict that the report will have, for a summary that is yet to be saved.
Verdict judge_folder(const Folder *folder, const json_t *summary);

aug_status write_report(const Folder *folder, aug_error *error);

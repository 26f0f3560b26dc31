// report.html: a page that shows a run, made from the files in its folder.
#pragma once

#include "output/folder.h"
#include "support/notes.h"

// The verdict's headline goes to the notes too.
aug_status write_report(const Folder *folder, const Notes *notes, aug_error *error);

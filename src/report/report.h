// report.html: a page that shows a run, made from the files in its folder.
#pragma once

#include "output/folder.h"

aug_status write_report(const Folder *folder, aug_error *error);

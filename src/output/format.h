// The files in a result folder, and their versions. docs/output.md describes them.
#pragma once

enum { FORMAT_VERSION = 1, CHECKPOINT_VERSION = 4 };

#define NEWER_RELEASE "use a newer release"
#define NEWER_FORMAT                                                                               \
  "it has format version %d, and this Augury reads up to version %d: " NEWER_RELEASE

#define CHANGED_SINCE_CHECKPOINT                                                                   \
  "it has been changed, damaged or cut short since the checkpoint. Restore it from a copy, or "    \
  "start again without --resume"

#define RESULT_FILE "result.vtkhdf"
#define HISTORY_FILE "history.csv"
#define SUMMARY_FILE "summary.json"
#define CHECKPOINT_FILE "checkpoint.h5"
#define REPORT_FILE "report.html"
#define LOCK_FILE "augury.lock"

// The types of cell in a frame.
enum { VTK_TRIANGLE = 5, VTK_TETRA = 10, VTK_HEXAHEDRON = 12 };

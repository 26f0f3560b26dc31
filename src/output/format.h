// The version of the files in a result folder. docs/output.md describes them.
#pragma once

enum { FORMAT_VERSION = 1 };

#define RESULT_FILE "result.vtkhdf"
#define HISTORY_FILE "history.csv"
#define SUMMARY_FILE "summary.json"

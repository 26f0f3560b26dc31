// augury report
#include "cli.h"

#include <stdio.h>

static aug_status report(Arguments *a, aug_error *error) {
  aug_status status = aug_report(a->operands[0], error);
  if (status == AUG_OK && !a->quiet) fprintf(stderr, "done: open %s/report.html\n", a->operands[0]);
  return status;
}

const Command REPORT_COMMAND = {
    .name = "report",
    .usage =
        "augury report DIR [options]\n\n"
        "Writes DIR/report.html anew from the results there, also while they are being made.\n\n"
        "  -q, --quiet        print only errors\n",
    .flags = "q",
    .operand_count = 1,
    .operands = "one folder",
    .run = report,
};

// The figures that an analyst quotes, as tables of the report.
#pragma once

#include "support/json.h"

#include <stdio.h>

void write_results(FILE *html, const json_t *summary);

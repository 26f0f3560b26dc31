// The verdict, as the report shows it.
#pragma once

#include "verdict.h"

#include <stdio.h>

// As HTML, which needs no script.
void write_verdict(FILE *html, const json_t *summary, const Figures *figures);

void write_escaped(FILE *html, const char *text);

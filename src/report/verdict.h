// Whether a run can be trusted, in five figures.
#pragma once

#include "math/vec3.h"
#include "support/json.h"

#include <stdio.h>

#define WORRYING_OVERLAP 0.5 // in element edges

typedef struct {
  bool has_rows;
  double balance;                      // the worst
  double most_kinetic;                 // energy
  double momentum_change, net_impulse; // the largest; the second is of contact between bodies
  double added_mass;
  double mass, eroded_mass; // the first is 0 if the frames could not be read
} Figures;

// As HTML, which needs no script.
void write_verdict(FILE *html, const json_t *summary, const Figures *figures);

void write_escaped(FILE *html, const char *text);

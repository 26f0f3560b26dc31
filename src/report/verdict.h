// Whether a run can be trusted, by its figures and its warnings.
#pragma once

#include "math/vec3.h"
#include "support/json.h"

#include <stdio.h>

#define WORRYING_OVERLAP 0.5 // in element edges
#define BAD_BALANCE 10       // percent

typedef struct {
  bool has_rows;
  int64_t step;                        // of the last row
  double time;                         // likewise
  double balance;                      // the worst
  double most_kinetic, most_energy;    // the second is of all that the ledger holds, or was given
  double normal_work, friction_work;   // of contact, so far
  double momentum_change, net_impulse; // the largest; the second is of contact between bodies
  double contact_impulse;              // the largest that a row gave a body
  double added_mass;
  bool has_hourglass, has_flowed;
  double hourglass;   // the most energy that those modes have had
  double mass;        // 0 if the frames could not be read
  double eroded_mass; // at the last row, or NAN if no file says
} Figures;

typedef struct {
  char text[256];
} Headline;

Headline headline(const json_t *summary, const Figures *figures);

// As HTML, which needs no script.
void write_verdict(FILE *html, const json_t *summary, const Figures *figures);

void write_escaped(FILE *html, const char *text);

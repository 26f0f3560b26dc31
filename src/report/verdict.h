// Whether a run can be trusted, by its figures and its warnings.
#pragma once

#include "math/vec3.h"
#include "support/notes.h"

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
  double rigid_work;    // the normal work in rows in which two rigid bodies or walls touched
  double rigid_impacts; // how many impacts those rows can have had
  double added_mass;
  bool has_hourglass;
  double hourglass;   // the most energy that those modes have had
  double mass;        // 0 if no file says
  double eroded_mass; // at the last row, or NAN if no file says
} Figures;

typedef enum { GOOD, DOUBTFUL, BAD, UNKNOWN } Grade;

typedef struct {
  const char *name;
  double value;               // NAN if it was not measured
  double limit, fail_limit;   // the sizes above which it deserves a look, and fails
  bool in_percent;            // people are shown the fraction so
  const char *title, *format; // of its card in the report, or NULL
  const char *meaning;
} Check;

enum { MOST_CHECKS = 12 };

typedef struct {
  Check check[MOST_CHECKS];
  int count;
  Grade grade; // the worst of those that were measured
  bool finished;
  char headline[256];
} Verdict;

Verdict judge(const json_t *summary, const Figures *figures);
Grade grade_of(const Check *check);

// Whether contact is still pushing out an overlap that the resolved scene asks it to.
bool is_interference(const json_t *scene, double time);

// The summary's `verdict`.
json_t *describe_verdict(const Verdict *verdict);

// Notes the headline, and each check that did not pass. A verdict that fails comes as a warning.
void announce_verdict(const Verdict *verdict, const Notes *notes);

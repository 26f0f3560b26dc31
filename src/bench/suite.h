// The benchmark's cases, each with an answer that is known.
#pragma once

#include "api/simulation.h"

#include <stdio.h>

// What a case expects of its first body: a change of velocity along one direction, which grows in
// proportion to time while the first wave crosses the body.
typedef struct {
  Vec3 direction;
  double least_rate, most_rate;
  double slack;    // what two layers of elements more or less would change
  double duration; // for which this holds
} Expectation;

typedef struct {
  const char *name;
  Expectation (*write_scene)(FILE *yaml, double tets);
} Case;

enum { CASE_COUNT = 6 };
extern const Case CASES[CASE_COUNT];

// Judges the history rows of time 0 and of `time`.
aug_status check_answer(Expectation expected, const Scene *scene, const Sums *first,
                        const Sums *last, double time, aug_error *error);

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
  bool whole; // it runs for the whole duration, and its answer is known only then
  aug_status (*make_mesh)(double tets, Pool *pool, aug_mesh *mesh, aug_error *error); // or NULL
} Case;

enum { SHORT_RUN_COUNT = 6, WHOLE_RUN_COUNT = 6, CASE_COUNT = SHORT_RUN_COUNT + WHOLE_RUN_COUNT };
extern const Case SHORT_RUNS[SHORT_RUN_COUNT], WHOLE_RUNS[WHOLE_RUN_COUNT];

static inline const Case *case_at(int index) {
  return index < SHORT_RUN_COUNT ? &SHORT_RUNS[index] : &WHOLE_RUNS[index - SHORT_RUN_COUNT];
}

// Of a Taylor bar.
Int3 bar_cells(double tets);

// Judges the history rows of time 0 and of `time`.
aug_status check_answer(Expectation expected, const Scene *scene, const Sums *first,
                        const Sums *last, double time, aug_error *error);

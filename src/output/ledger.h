// The energy ledger: where the energy is, and how much of it is unaccounted for.
#pragma once

#include "scene/scene.h"
#include "solver/results.h"

// The terms of the ledger, by their names in the history and the summary.
typedef struct {
  const char *name;
  int sum;
  bool supplied; // work done on the model, and not energy that it holds or has spent
} LedgerTerm;

// Those after the first ones have columns in a history only if the model can have them.
enum { FIRST_TERMS = 8, HOURGLASS_TERM = FIRST_TERMS, REMOVED_TERM, DAMPING_TERM, LEDGER_TERMS };
extern const LedgerTerm LEDGER[LEDGER_TERMS];

// All zero is a ledger with no rows.
typedef struct {
  int64_t rows;
  Sums total;     // of all bodies, at the latest row
  double held;    // likewise: the energy held or spent
  double initial; // the same at the first row
  double scale;   // the most energy that has been in play so far
  double balance; // what the terms leave unexplained, over `scale`
  double gain;    // once it has long held MOST_GAIN more than it was given: by what part; or 0
  double excused; // a gain that does not count towards that
  int64_t unsound_step; // since which it has held that much; or 0
} Ledger;

#define MOST_GAIN 0.1 // at which a run stops

// The bodies' sums are followed by the walls', of which those that move have energy.
void enter_row(Ledger *ledger, const Scene *scene, int64_t step, const Sums *bodies);

// What the model holds beyond what it was given, at the latest row.
double gained_energy(const Ledger *ledger, const Scene *scene);

// Of a body or a probe.
Vec3 mean_position(const Sums *sums);
Vec3 mean_velocity(const Sums *sums);

// Of what is left of a body, in a model that can erode.
Vec3 residual_velocity(const Sums *sums);

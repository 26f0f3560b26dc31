// One step, as a list of passes.
#pragma once

#include "ranks/ranks.h"

typedef struct {
  Backend *backend;
  const World *world;
  Ranks *ranks; // NULL on a single rank
  Stream stream;
  Phase phase;
} Stepper;

StepFunction step; // of a Stepper

// Finishes a step that stopped because contact needed more memory or new ghosts.
void resume_step(Stepper *stepper, ClockStatus stopped);

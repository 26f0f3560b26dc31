// One time step, as the passes that a backend runs.
#pragma once

#include "backend.h"

void step(Backend *backend, const World *world);

// Takes up a step that stopped because contact's workspace was too small.
void resume_step(Backend *backend, const World *world);

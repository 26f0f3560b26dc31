// Before version 4, the mass that a `mass_factor` adds had weight, and scenes made up for that.
#pragma once

#include "migration.h"

// If today's scene has the stored one's bodies and weights in other words, `model` takes those
// words. Returns whether that has changed any gravity or load.
bool restate_weights(const Scene *stored, const Scene *today, const Assembly *a, json_t *model);

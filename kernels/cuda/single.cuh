// The elastic element once more, in float, as namespace `single`.
#pragma once

#include "physics/materials/neo_hookean.h"

#undef REAL_H
#undef VEC3_H
#undef LOGARITHM_H
#undef TET_H
#undef NEO_HOOKEAN_H
#define SINGLE
namespace single {
#include "physics/materials/neo_hookean.h" // NOLINT(readability-duplicate-include)
}
#undef SINGLE

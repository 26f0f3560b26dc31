// The elastic element once more, in float, as namespace `single`.
#pragma once

#include "element/elastic.h"

#undef REAL_H
#undef VEC3_H
#undef LOGARITHM_H
#undef ELASTICITY_H
#undef TET_H
#undef ELASTIC_H
#define SINGLE
namespace single {
#include "element/elastic.h" // NOLINT(readability-duplicate-include)
}
#undef SINGLE

// The elements once more, in float, as namespace `single`.
#pragma once

#include "element/forces.h"

#undef REAL_H
#undef VEC3_H
#undef LOGARITHM_H
#undef EXPONENTIAL_H
#undef LOGARITHMIC_H
#undef HYPERELASTIC_H
#undef NEO_HOOKEAN_H
#undef METAL_H
#undef J2_H
#undef JOHNSON_COOK_H
#undef TABULATED_H
#undef MATERIAL_H
#undef PLASTICITY_H
#undef TET_H
#undef STRESS_H
#undef LANES_H
#undef FLOW_H
#undef FORCES_H
#define SINGLE
namespace single {
#include "element/forces.h" // NOLINT(readability-duplicate-include)
}
#undef SINGLE

static_assert(sizeof(single::Material) == sizeof(Material), "a material has no Reals");

// The mass of a solid or a surface, with its first and second moments.
#pragma once

#include "math/spatial.h"
#include "world/connectivity.h"

// About an origin that should be near it.
typedef struct {
  double mass;
  Vec3 moment;
  Mat3 inertia;
} Inertia;

Inertia add_point_mass(Inertia sum, double mass, Vec3 offset);

// Exactly, with a density of 1. A triangle's is per area.
Inertia add_element_mass(Inertia sum, const Vec3 *position, Element e, Vec3 origin);

Inertia ball_inertia(double radius, Vec3 centre); // likewise

static inline Vec3 centre_of_mass(Inertia i) { return scale(1 / i.mass, i.moment); }
Mat3 central_inertia(Inertia i);

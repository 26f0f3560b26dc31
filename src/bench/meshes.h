// Meshes for the benchmark that no scene can describe. Both have the name "mesh".
#pragma once

#include "support/pool.h"

// A quarter of a tube along z, from z = 0. A slight bulge there starts the first fold.
aug_status quarter_tube(double diameter, double wall, double length, double tets, Pool *pool,
                        aug_mesh *mesh, aug_error *error);

// A cube from the origin, in which a few tets are as flat as a mesher's worst.
aug_status poor_cube(double side, double tets, Pool *pool, aug_mesh *mesh, aug_error *error);

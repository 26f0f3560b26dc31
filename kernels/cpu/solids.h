// The forces of a cluster of elements with memory.
#pragma once

#include "packs.h"
#include "physics/world.h"

Yield VARIANT(sweep_solids)(const World *w, const Cluster *cluster, Sweep sweep);

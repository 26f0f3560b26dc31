// The forces of a cluster of elements with memory.
#pragma once

#include "packs.h"
#include "physics/world.h"

ClusterTotals VARIANT(stateful_forces)(const World *w, const Cluster *cluster, ClusterView view);

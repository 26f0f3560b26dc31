// The forces of a cluster of stateful elements.
#pragma once

#include "element/state.h"
#include "packs.h"
#include "world/world.h"

ClusterTotals VARIANT(stateful_forces)(const World *w, const Cluster *cluster, ClusterView view);

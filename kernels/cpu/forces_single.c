// Element forces in float.
#define SINGLE
#include "forces.h"

ClusterTotals VARIANT(forces_single)(const ClusterView *view) { return cluster_forces(view); }

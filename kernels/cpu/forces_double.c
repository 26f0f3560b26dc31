// Element forces in double.
#include "forces.h"

ClusterTotals VARIANT(forces_double)(const ClusterView *view) { return cluster_forces(view); }

// Stateless elements in float.
#define SINGLE
#include "elastic.h"

ClusterTotals VARIANT(elastic_forces_single)(ClusterView view, const SingleShapePack *shape,
                                             double lambda, bool with_energy) {
  return elastic_forces(view, shape, lambda, with_energy);
}

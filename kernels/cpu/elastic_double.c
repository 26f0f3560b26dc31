// Stateless elements in double.
#include "elastic.h"

ClusterTotals VARIANT(elastic_forces_double)(ClusterView view, const ShapePack *shape,
                                             double lambda, bool with_energy) {
  return elastic_forces(view, shape, lambda, with_energy);
}

#define SINGLE
#include "plain.h"

Yield VARIANT(sweep_single)(Sweep sweep, const SingleShapePack *shape, double lambda,
                            bool with_energy) {
  return sweep_packs(sweep, shape, lambda, with_energy);
}

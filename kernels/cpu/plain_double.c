#include "plain.h"

Yield VARIANT(sweep_plain)(Sweep sweep, const ShapePack *shape, double lambda, bool with_energy) {
  return sweep_packs(sweep, shape, lambda, with_energy);
}

// Deals an old checkpoint's elements out to today's arrays.
#include "migration.h"

#include "element/volume.h"

const StoredMember OLD_ELEMENT_FORM[] = {STORED("metric", OldElement, metric, REAL),
                                         STORED("wear.strain", OldElement, strain, REAL),
                                         STORED("wear.temperature", OldElement, temperature, REAL),
                                         STORED("wear.damage", OldElement, damage, REAL),
                                         VOLUME_MEMBERS(OldElement),
                                         STORED("energy", OldElement, energy, REAL),
                                         STORED("dissipated", OldElement, dissipated, REAL),
                                         STORED("frequency2", OldElement, frequency2, REAL),
                                         {0}};

// Any of today's records.
typedef union {
  double real, shape[SHAPE_ROWS];
  float single_shape[SHAPE_ROWS];
  bool flag;
  Volume volume;
} Record;

static Record shape_of(const OldElement *e, double length, bool single) {
  const Sym3 g = symmetric(mat_scale(square(length), full(e->metric)));
  const Record shape = {.shape = {g.xx, g.yy, g.zz, g.xy, g.yz, g.xz,
                                  e->volumetric.rest_volume / (length * square(length))}};
  Record rounded;
  for (int row = 0; row < SHAPE_ROWS; row++) rounded.single_shape[row] = (float)shape.shape[row];
  return single ? rounded : shape;
}

// An eroded element has no frequency. Its own volume's energy is now counted with the rest of its.
static Record migrated(const OldElement *e, const Material *m, const Units *units,
                       const Knot *knots, const Array *a) {
  const bool eroded = e->frequency2 == 0;
  const double compression = e->volumetric.rest_volume * e->volumetric.energy;
#define IS(member) (a->offset == offsetof(World, state.member))
  if (IS(state_shape) || IS(single_state_shape))
    return shape_of(e, units->length, IS(single_state_shape));
  if (IS(yield) && is_metal(m)) return (Record){yield_stress(m, knots, e->strain, e->temperature)};
  if (IS(plastic_strain)) return (Record){e->strain};
  if (IS(dissipated)) return (Record){e->dissipated};
  if (IS(temperature)) return (Record){e->temperature};
  if (IS(damage)) return (Record){e->damage};
  if (IS(energy)) return (Record){e->energy + (eroded ? compression : 0)};
  if (IS(failed))
    return (Record){.flag = e->damage >= 1 ||
                            (m->failure_strain > 0 && e->strain >= m->failure_strain) ||
                            stable_step(e->frequency2) < m->eroding_step};
  if (IS(own_volume) && has_own_pressure(m))
    return (Record){.volume = {.volumetric = e->volumetric, .energy = eroded ? 0 : compression}};
  return (Record){.volume = {{0}}};
}

void migrate_elements(const OldElements *old, const Array *a, void *records) {
  const Assembly *assembly = old->assembly;
  const OldElement *e = old->at;
  if (a->domain != PER_STATE || item_bytes(a) > sizeof(Record)) return;
  // That release had only tets, so each body is one part.
  for (int32_t body = 0; body < assembly->body_count; body++) {
    if (old->host->part_state[body] < 0) continue;
    for (int32_t i = assembly->first_element[body]; i < assembly->first_element[body + 1];
         i++, e++) {
      const Record r = migrated(e, &old->scene->body[body].material, &old->host->model.units[body],
                                old->scene->knots.at, a);
      memcpy((char *)records + (size_t)(e - old->at) * item_bytes(a), &r, item_bytes(a));
    }
  }
}

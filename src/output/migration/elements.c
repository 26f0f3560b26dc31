// Deals an old checkpoint's elements out to today's arrays.
#include "elements.h"

#include "element/volume.h"

typedef struct {
  Sym3 metric;
  double strain, temperature, damage;
  VolumeState volumetric; // only its rest volume, unless its pressure was its own
  double energy, dissipated, frequency2;
} OldElement;

static const StoredMember OLD_ELEMENT_FORM[] = {
    STORED("metric", OldElement, metric, REAL),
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

aug_status deal_out_elements(Checkpoint *c, const Solver *s, const Array *a, void *records,
                             aug_error *error) {
  SCOPED Pool scratch = {0};
  const int32_t count = s->host->user_order.count[PER_STATE], *first = s->assembly->first_element;
  OldElement *old;
  NEW(&scratch, old, count);
  TRY(read_records(c, "/state/solid", OLD_ELEMENT_FORM, sizeof *old, count, old, error));
  // Those versions had only tets, so each body is one part.
  for (int32_t body = 0, state = 0; body < s->assembly->body_count; body++)
    for (int32_t i = first[body]; s->host->part_state[body] >= 0 && i < first[body + 1]; i++) {
      const Record r = migrated(&old[state], &s->scene->body[body].material,
                                &s->host->model.units[body], s->scene->knots.at, a);
      memcpy((char *)records + (size_t)state++ * item_bytes(a), &r, item_bytes(a));
    }
  return AUG_OK;
}

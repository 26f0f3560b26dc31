#include "lasting.h"

// `item` is -1 for the solver's nodes or elements that have no record. Otherwise their records run
// from there to `end`, or there is one if that is NULL.
static aug_status list_places(const int32_t *origin, int32_t count, const int32_t *item,
                              const int32_t *end, Domain domain, Pool *pool, UserOrder *user_order,
                              aug_error *error) {
  SCOPED Pool scratch = {0};
  int32_t *inverse, *next;
  NEW(pool, user_order->place[domain], user_order->count[domain]);
  if (user_order->count[domain] == 0) return AUG_OK;
  NEW(&scratch, inverse, count);
  for (int32_t i = 0; i < count; i++) inverse[origin[i]] = i;
  next = user_order->place[domain];
  for (int32_t user = 0; user < count; user++) {
    int32_t i = inverse[user], first = item ? item[i] : i;
    for (int32_t record = first; first >= 0 && record < (end ? end[i] : first + 1); record++)
      *next++ = record;
  }
  return AUG_OK;
}

aug_status find_user_order(const Model *m, Pool *pool, UserOrder *l, aug_error *error) {
  SCOPED Pool scratch = {0};
  *l = (UserOrder){
      {m->node_count, m->particle_count, m->state_count, m->volume_count, m->loaded_count}};
  int32_t nodes = m->node_count, *loaded, *state;
  NEW(&scratch, loaded, nodes);
  NEW(&scratch, state, m->state_count ? m->element_count : 0);
  memset(loaded, -1, (size_t)nodes * sizeof *loaded);
  for (int32_t i = 0; i < m->loaded_count; i++) loaded[m->loaded[i].node] = i;
  for (const Cluster *c = m->cluster; m->state_count && c < m->cluster + m->cluster_count; c++)
    for (int32_t e = 0; e < c->element_count; e++)
      state[c->first_element + e] = c->first_state < 0 ? -1 : c->first_state + e;
  TRY(list_places(m->node_origin, nodes, NULL, NULL, PER_NODE, pool, l, error));
  TRY(list_places(m->node_origin, nodes, m->node_particle, NULL, PER_PARTICLE, pool, l, error));
  TRY(list_places(m->node_origin, nodes, loaded, NULL, PER_LOADED, pool, l, error));
  TRY(list_places(m->node_origin, nodes, m->first_volume,
                  m->volume_count ? m->first_volume + 1 : NULL, PER_VOLUME, pool, l, error));
  return list_places(m->element_origin, m->element_count, state, NULL, PER_STATE, pool, l, error);
}

#define REALS(Struct, member) PART(Struct, member, PART_REAL)
#define WHOLE(Type, type)                                                                          \
  {                                                                                                \
    {"value", 0, sizeof(Type), type}, { 0 }                                                        \
  }

// The overlap is the bits of a double.
const Part CLOCK_PARTS[] = {PART(Clock, step, PART_INT64),
                            REALS(Clock, time),
                            REALS(Clock, last_step),
                            REALS(Clock, next_step),
                            REALS(Clock, kick),
                            REALS(Clock, stable_step),
                            REALS(Clock, held_step),
                            REALS(Clock, window_step),
                            REALS(Clock, gravity),
                            REALS(Clock, last_gravity),
                            NAMED_PART("overlap", Clock, max.overlap, PART_REAL),
                            REALS(Clock, next_row_time),
                            {0}};

const Part VECTOR_PARTS[] = WHOLE(Vec3, PART_REAL);
static const Part NUMBER[] = WHOLE(double, PART_REAL), MATRIX[] = WHOLE(Mat3, PART_REAL),
                  FLAG[] = WHOLE(bool, PART_FLAG);
static const Part WORK[] = {REALS(Work, whole), REALS(Work, ahead), {0}};

#define LEDGER_PARTS(Struct, prefix)                                                               \
  NAMED_PART("force", Struct, prefix force, PART_REAL),                                            \
      NAMED_PART("impulse", Struct, prefix impulse, PART_REAL),                                    \
      NAMED_PART("work", Struct, prefix all, PART_REAL),                                           \
      NAMED_PART("friction_work", Struct, prefix friction, PART_REAL)
static const Part LEDGER[] = {LEDGER_PARTS(ContactLedger, ), {0}},
                  WALL[] = {LEDGER_PARTS(WallContact, ledger.), {0}};

#define VOLUME_PARTS(Struct)                                                                       \
  NAMED_PART("bulk.rest_volume", Struct, volumetric.rest_volume, PART_REAL),                       \
      NAMED_PART("bulk.volume", Struct, volumetric.volume, PART_REAL),                             \
      NAMED_PART("bulk.energy", Struct, volumetric.energy, PART_REAL),                             \
      NAMED_PART("bulk.viscous", Struct, volumetric.viscous, PART_REAL),                           \
      NAMED_PART("bulk.eos_pressure", Struct, volumetric.eos_pressure, PART_REAL)
static const Part ELEMENT_STATE[] = {
    NAMED_PART("metric", ElementState, metric, PART_REAL),
    NAMED_PART("stress", ElementState, stress, PART_REAL),
    NAMED_PART("wear.strain", ElementState, plastic.strain, PART_REAL),
    NAMED_PART("wear.temperature", ElementState, plastic.temperature, PART_REAL),
    NAMED_PART("wear.damage", ElementState, plastic.damage, PART_REAL),
    VOLUME_PARTS(ElementState),
    NAMED_PART("energy", ElementState, energy, PART_REAL),
    NAMED_PART("dissipated", ElementState, dissipated, PART_REAL),
    NAMED_PART("mass_factor", ElementState, mass_factor, PART_REAL),
    NAMED_PART("frequency2", ElementState, frequency2, PART_REAL),
    {0}};
static const Part NODAL[] = {
    VOLUME_PARTS(NodalVolume),
    NAMED_PART("squeeze.pressure", NodalVolume, pressure.value, PART_REAL),
    NAMED_PART("squeeze.stiffness", NodalVolume, pressure.stiffness, PART_REAL),
    NAMED_PART("squeeze.viscosity", NodalVolume, pressure.viscosity, PART_REAL),
    NAMED_PART("energy", NodalVolume, energy, PART_REAL),
    NAMED_PART("eroded_energy", NodalVolume, eroded_energy, PART_REAL),
    NAMED_PART("eroded_viscous", NodalVolume, eroded_viscous, PART_REAL),
    {0}};
static const Part NODAL_SHARE[] = {NAMED_PART("volume", NodalShare, volume, PART_REAL),
                                   {0}}; // a step finds the rest anew

#define CARRY_PARTS(i)                                                                             \
  PART(Memory, carry[i].piece, PART_INT32), REALS(Memory, carry[i].normal),                        \
      REALS(Memory, carry[i].force), REALS(Memory, carry[i].slip), REALS(Memory, carry[i].owed)
_Static_assert(MAX_PLANES == 4, "a checkpoint has a part for each");
static const Part MEMORY[] = {PART(Memory, step, PART_INT64),
                              PART(Memory, count, PART_INT32),
                              CARRY_PARTS(0),
                              CARRY_PARTS(1),
                              CARRY_PARTS(2),
                              CARRY_PARTS(3),
                              {0}};

#define ARRAY(name, array, parts, domain, columns)                                                 \
  { name, array, sizeof *(array), parts, domain, columns }

int list_persistent(const World *w, Persistent list[MAX_PERSISTENT]) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const bool patch = m->contact.method == CONTACT_PATCH;
  const Persistent all[] = {
      ARRAY("position", s->position, VECTOR_PARTS, PER_NODE, 1),
      ARRAY("velocity", s->velocity, VECTOR_PARTS, PER_NODE, 1),
      ARRAY("last_velocity", s->last_velocity, VECTOR_PARTS, PER_NODE, 1),
      ARRAY("mass", s->mass, NUMBER, PER_NODE, 1),
      ARRAY("external_work", s->external_work, NUMBER, PER_NODE, 1),
      ARRAY("wall_ledger", s->wall_contact, WALL, PER_NODE, m->wall_count),
      ARRAY("at_wall", s->at_wall, FLAG, PER_NODE, m->wall_count > 0),
      ARRAY("load_work", s->load_work, WORK, PER_LOADED, 1),
      ARRAY("contact_ledger", s->ledger, LEDGER, PER_PARTICLE, 1),
      ARRAY("buried", s->interior, FLAG, PER_PARTICLE, 1),
      ARRAY("constraints", w->patches.memory, MEMORY, PER_PARTICLE, patch),
      ARRAY("touched", w->patches.touched, FLAG, PER_PARTICLE, patch),
      ARRAY("slope", w->transfer.affine, MATRIX, PER_PARTICLE, uses_transfers(m->contact.method)),
      ARRAY("last_slope", w->transfer.last_affine, MATRIX, PER_PARTICLE,
            uses_transfers(m->contact.method)),
      ARRAY("solid", s->element, ELEMENT_STATE, PER_STATE, 1),
      ARRAY("eroded", s->eroded, FLAG, PER_STATE, 1),
      ARRAY("quarter", s->share, NODAL_SHARE, PER_STATE, m->has_nodal_pressure),
      ARRAY("nodal_bulk", s->nodal, NODAL, PER_VOLUME, m->has_nodal_pressure),
  };
  int count = 0;
  for (size_t i = 0; i < COUNT_OF(all); i++)
    if (all[i].columns) list[count++] = all[i];
  return count;
}

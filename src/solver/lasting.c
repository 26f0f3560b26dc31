#include "lasting.h"

// `item` is -1 for the solver's nodes or elements that have no record. Otherwise their records run
// from there to `end`, or there is one if that is NULL.
static aug_status list_places(const int32_t *origin, int32_t count, const int32_t *item,
                              const int32_t *end, Domain domain, Pool *pool, Layout *layout,
                              aug_error *error) {
  SCOPED Pool scratch = {0};
  int32_t *inverse, *next;
  NEW(pool, layout->place[domain], layout->count[domain]);
  if (layout->count[domain] == 0) return AUG_OK;
  NEW(&scratch, inverse, count);
  for (int32_t i = 0; i < count; i++) inverse[origin[i]] = i;
  next = layout->place[domain];
  for (int32_t user = 0; user < count; user++) {
    int32_t i = inverse[user], first = item ? item[i] : i;
    for (int32_t record = first; first >= 0 && record < (end ? end[i] : first + 1); record++)
      *next++ = record;
  }
  return AUG_OK;
}

aug_status find_layout(const Model *m, Pool *pool, Layout *l, aug_error *error) {
  SCOPED Pool scratch = {0};
  *l = (Layout){{m->node_count, m->particle_count, m->solid_count, m->bulk_count, m->loaded_count}};
  int32_t nodes = m->node_count, *loaded, *solid;
  NEW(&scratch, loaded, nodes);
  NEW(&scratch, solid, m->solid_count ? m->element_count : 0);
  memset(loaded, -1, (size_t)nodes * sizeof *loaded);
  for (int32_t i = 0; i < m->loaded_count; i++) loaded[m->loaded[i].node] = i;
  for (const Cluster *c = m->cluster; m->solid_count && c < m->cluster + m->cluster_count; c++)
    for (int32_t e = 0; e < c->element_count; e++)
      solid[c->first_element + e] = c->first_solid < 0 ? -1 : c->first_solid + e;
  TRY(list_places(m->node_origin, nodes, NULL, NULL, PER_NODE, pool, l, error));
  TRY(list_places(m->node_origin, nodes, m->node_particle, NULL, PER_PARTICLE, pool, l, error));
  TRY(list_places(m->node_origin, nodes, loaded, NULL, PER_LOADED, pool, l, error));
  TRY(list_places(m->node_origin, nodes, m->first_bulk, m->bulk_count ? m->first_bulk + 1 : NULL,
                  PER_BULK, pool, l, error));
  return list_places(m->element_origin, m->element_count, solid, NULL, PER_SOLID, pool, l, error);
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
                            NAMED_PART("overlap", Clock, most.overlap, PART_REAL),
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
                  WALL[] = {LEDGER_PARTS(WallTouch, ledger.), {0}};

#define BULK_PARTS(Struct)                                                                         \
  REALS(Struct, bulk.rest_volume), REALS(Struct, bulk.volume), REALS(Struct, bulk.energy),         \
      REALS(Struct, bulk.viscous), REALS(Struct, bulk.eos_pressure)
static const Part SOLID[] = {REALS(Solid, metric),
                             REALS(Solid, stress),
                             REALS(Solid, wear.strain),
                             REALS(Solid, wear.temperature),
                             REALS(Solid, wear.damage),
                             BULK_PARTS(Solid),
                             REALS(Solid, energy),
                             REALS(Solid, dissipated),
                             REALS(Solid, mass_factor),
                             REALS(Solid, frequency2),
                             {0}};
static const Part NODAL[] = {BULK_PARTS(NodalBulk),
                             REALS(NodalBulk, squeeze.pressure),
                             REALS(NodalBulk, squeeze.stiffness),
                             REALS(NodalBulk, squeeze.viscosity),
                             REALS(NodalBulk, energy),
                             REALS(NodalBulk, eroded_energy),
                             REALS(NodalBulk, eroded_viscous),
                             {0}};
static const Part QUARTER[] = {REALS(Quarter, volume), {0}}; // a step finds the rest anew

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

int list_lasting(const World *w, Lasting list[MAX_LASTING]) {
  const Model *m = &w->model;
  const State *s = &w->state;
  const bool patch = m->contact.method == CONTACT_PATCH;
  const Lasting all[] = {
      ARRAY("position", s->position, VECTOR_PARTS, PER_NODE, 1),
      ARRAY("velocity", s->velocity, VECTOR_PARTS, PER_NODE, 1),
      ARRAY("last_velocity", s->last_velocity, VECTOR_PARTS, PER_NODE, 1),
      ARRAY("mass", s->mass, NUMBER, PER_NODE, 1),
      ARRAY("external_work", s->external_work, NUMBER, PER_NODE, 1),
      ARRAY("wall_ledger", s->wall_touch, WALL, PER_NODE, m->wall_count),
      ARRAY("at_wall", s->at_wall, FLAG, PER_NODE, m->wall_count > 0),
      ARRAY("load_work", s->load_work, WORK, PER_LOADED, 1),
      ARRAY("contact_ledger", s->ledger, LEDGER, PER_PARTICLE, 1),
      ARRAY("buried", s->buried, FLAG, PER_PARTICLE, 1),
      ARRAY("constraints", w->patches.memory, MEMORY, PER_PARTICLE, patch),
      ARRAY("touched", w->patches.touched, FLAG, PER_PARTICLE, patch),
      ARRAY("slope", w->transfer.slope, MATRIX, PER_PARTICLE, uses_transfers(m->contact.method)),
      ARRAY("last_slope", w->transfer.last_slope, MATRIX, PER_PARTICLE,
            uses_transfers(m->contact.method)),
      ARRAY("solid", s->solid, SOLID, PER_SOLID, 1),
      ARRAY("eroded", s->eroded, FLAG, PER_SOLID, 1),
      ARRAY("quarter", s->quarter, QUARTER, PER_SOLID, m->has_nodal_pressure),
      ARRAY("nodal_bulk", s->nodal, NODAL, PER_BULK, m->has_nodal_pressure),
  };
  int count = 0;
  for (size_t i = 0; i < COUNT_OF(all); i++)
    if (all[i].columns) list[count++] = all[i];
  return count;
}

// The forms of the structs that checkpoints hold.
#include "records.h"

#include "step/passes.h"

const StoredMember REALS[] = {{"value", .type = STORED_REAL}, {0}};
const StoredMember FLOATS[] = {{"value", .type = STORED_FLOAT}, {0}};
const StoredMember INTEGERS[] = {{"value", .type = STORED_INT32}, {0}};
const StoredMember FLAGS[] = {{"value", .type = STORED_FLAG}, {0}};

const StoredMember CLOCK_FORM[] = {
    STORED("step", Clock, step, INT64),
    STORED("time", Clock, time, REAL),
    STORED("last_step", Clock, last_step, REAL),
    STORED("next_step", Clock, next_step, REAL),
    STORED("kick", Clock, kick, REAL),
    STORED("stable_step", Clock, stable_step, REAL),
    STORED("held_step", Clock, held_step, REAL),
    STORED("window_step", Clock, window_step, REAL),
    STORED("paced_step", Clock, paced_step, REAL),
    STORED("ceiling.step", Clock, ceiling.step, REAL),
    STORED("ceiling.window_step", Clock, ceiling.window_step, REAL),
    STORED("ceiling.window_start", Clock, ceiling.window_start, INT64),
    STORED("rest_frequency2", Clock, rest_frequency2, REAL),
    STORED("resonates", Clock, resonates, FLAG),
    STORED("lap_time", Clock, lap_time, REAL),
    STORED("step_rate", Clock, next_step_rate, INT64),
    STORED("element_frequency2", Clock, element_frequency2, REAL),
    STORED("nodal_frequency2", Clock, next_nodal.max, INT64),
    STORED("calibration.step", Clock, calibration.step, INT64),
    STORED("calibration.frequency2", Clock, calibration.frequency2, REAL),
    STORED("calibration.bound", Clock, calibration.bound, REAL),
    STORED("calibration.loss", Clock, calibration.loss, REAL),
    STORED("gravity", Clock, gravity, REAL),
    STORED("last_gravity", Clock, last_gravity, REAL),
    STORED("overlap", Clock, deepest.depth, REAL),
    STORED("overlap_time", Clock, deepest.time, REAL),
    STORED("overlap_position", Clock, deepest.position, REAL),
    STORED("overlap_nodes", Clock, deepest.node, INT32),
    STORED("surface_velocity", Clock, next_velocity, INT64),
    STORED("next_row_time", Clock, next_row_time, REAL),
    {0}};

const StoredMember WORK_FORM[] = {
    STORED("whole", Work, whole, REAL), STORED("ahead", Work, ahead, REAL), {0}};

const StoredMember DAMPING_FORM[] = {
    STORED("contact", Damping, contact, REAL), STORED("work", Damping, work, REAL), {0}};

#define RIGID_MEMBER(member) STORED(#member, RigidState, member, REAL)
const StoredMember RIGID_FORM[] = {RIGID_MEMBER(position),
                                   RIGID_MEMBER(met),
                                   RIGID_MEMBER(attitude),
                                   RIGID_MEMBER(velocity),
                                   RIGID_MEMBER(last_velocity),
                                   RIGID_MEMBER(force),
                                   RIGID_MEMBER(impulse),
                                   RIGID_MEMBER(external),
                                   RIGID_MEMBER(damping),
                                   RIGID_MEMBER(wall),
                                   {0}};

const StoredMember LINK_FORM[] = {
    STORED("offset", LinkState, offset, REAL), STORED("normal", LinkState, normal, REAL),
    STORED("force", LinkState, force, REAL),   STORED("impulse", LinkState, impulse, REAL),
    STORED("broken", LinkState, broken, FLAG), {0}};

const StoredMember LEDGER_FORM[] = {STORED("force", ContactLedger, force, REAL),
                                    STORED("impulse", ContactLedger, impulse, REAL),
                                    STORED("work", ContactLedger, all, REAL),
                                    STORED("friction_work", ContactLedger, friction, REAL),
                                    {0}};

const StoredMember WALL_FORM[] = {STORED("force", WallContact, force, REAL),
                                  STORED("store", WallContact, store, REAL),
                                  STORED("wall", WallContact, wall, INT32),
                                  {0}};

const StoredMember GAUGE_FORM[] = {STORED("force", Gauge, force, REAL),
                                   STORED("impulse", Gauge, impulse, REAL),
                                   STORED("peak", Gauge, peak, REAL),
                                   STORED("peak_time", Gauge, peak_time, REAL),
                                   {0}};

const StoredMember VOLUME_FORM[] = {
    VOLUME_MEMBERS(Volume),
    STORED("bulk.viscous_pressure", Volume, volumetric.viscous_pressure, REAL),
    STORED("squeeze.pressure", Volume, pressure.value, REAL),
    STORED("squeeze.stiffness", Volume, pressure.stiffness, REAL),
    STORED("squeeze.viscosity", Volume, pressure.viscosity, REAL),
    STORED("energy", Volume, energy, REAL),
    STORED("eroded_energy", Volume, eroded_energy, REAL),
    STORED("eroded_viscous", Volume, eroded_viscous, REAL),
    {0}};

#define CARRY_MEMBERS(i)                                                                           \
  STORED("carry[" #i "].piece", Memory, carry[i].partner, INT32),                                  \
      STORED("carry[" #i "].normal", Memory, carry[i].normal, FLOAT),                              \
      STORED("carry[" #i "].force", Memory, carry[i].force, REAL),                                 \
      STORED("carry[" #i "].slip", Memory, carry[i].slip, REAL),                                   \
      STORED("carry[" #i "].owed", Memory, carry[i].owed, REAL),                                   \
      STORED("carry[" #i "].store", Memory, carry[i].store, REAL),                                 \
      STORED("carry[" #i "].other", Memory, carry[i].other, INT32),                                \
      STORED("carry[" #i "].kind", Memory, carry[i].kind, FLAG),                                   \
      STORED("carry[" #i "].count", Memory, carry[i].count, FLAG),                                 \
      STORED("carry[" #i "].parted", Memory, carry[i].parted, FLAG)
_Static_assert(MAX_CARRIES == 6, "a checkpoint has members for each");
const StoredMember MEMORY_FORM[] = {STORED("step", Memory, step, INT64),
                                    STORED("count", Memory, count, INT32),
                                    CARRY_MEMBERS(0),
                                    CARRY_MEMBERS(1),
                                    CARRY_MEMBERS(2),
                                    CARRY_MEMBERS(3),
                                    CARRY_MEMBERS(4),
                                    CARRY_MEMBERS(5),
                                    {0}};

// Everything that a pass can see: the constant model, and the arrays that change.
// On a GPU all pointers are to device memory, and the World itself is a kernel argument.
#pragma once

#include "apic_data.h"
#include "clock.h"
#include "physics/patch/data.h"

// The sums that a history row holds for a body. A wall has only an impulse, and a probe only a
// position and a velocity, as the moment and momentum of a unit mass.
enum {
  SUM_MASS,
  SUM_KINETIC,
  SUM_STRAIN,
  SUM_PLASTIC_WORK,
  SUM_VISCOUS_WORK,
  SUM_ERODED_ENERGY,
  SUM_ERODED_COUNT,
  SUM_ADDED_MASS,
  SUM_EXTERNAL_WORK,
  SUM_NORMAL_WORK,
  SUM_FRICTION_WORK,
  SUM_MOMENT, // of mass about the origin; this and the rest are vectors
  SUM_MOMENTUM = SUM_MOMENT + 3,
  SUM_ANGULAR = SUM_MOMENTUM + 3, // of the nodes, about the origin
  SUM_SPIN = SUM_ANGULAR + 3,     // held in the particles' affine velocities
  SUM_IMPULSE = SUM_SPIN + 3,     // of contact since the start
  SUM_COUNT = SUM_IMPULSE + 3
};

typedef struct {
  double of[SUM_COUNT];
} Sums;

typedef struct {
  int64_t step;
  double time, step_size;
} RowStamp;

// Work since the start, up to the whole step and up to the half step after it.
typedef struct {
  double whole, ahead;
} Work;

// What contact does to one particle now, and has done since the start.
typedef struct {
  Vec3 force, impulse;
  Work all, friction;
} ContactLedger;

typedef struct {
  Vec3 impulse; // while a step is under way
  ContactLedger ledger;
} WallContact;

// What a tet gives each of its nodes. The energy is that of shear.
typedef struct {
  double volume, last_volume, energy, length;
} NodalShare;

typedef struct {
  VolumeState volumetric;
  Pressure pressure;
  double energy, eroded_energy, eroded_viscous; // whole amounts, and not per volume
} NodalVolume;

typedef struct {
  Clock *clock;
  double *mass;           // [nodes]
  Vec3 *position;         // [nodes] x(n)
  Vec3 *velocity;         // [nodes] v(n + 1/2)
  Vec3 *last_velocity;    // [nodes] v(n - 1/2)
  double *external_work;  // [nodes] since the start
  Vec3 *partial_force;    // [partials] each cluster's force on each of its nodes, node by node
  double *cluster_energy; // [clusters] of plain elements, in steps that make a history row
  ContactLedger *ledger;  // [particles]
  bool *interior;         // [particles] not on the surface yet

  ElementState *element; // [solids]
  bool *eroded;          // [solids]
  NodalShare *share;     // [solids] with nodal pressure
  NodalVolume *nodal;    // [bulks] likewise

  WallContact *wall_contact; // [nodes, walls]
  bool *at_wall;             // [nodes] a wall pushed it in the last step
  Work *load_work;           // [loaded]
} State;

// What a frame shows of an element with memory.
typedef struct {
  double plastic_strain, temperature;
  bool eroded;
} StateFields;

// What goes to the host. A frame's arrays are in the user's order.
typedef struct {
  Sums *chunk_sums;    // [1 + walls, chunks]
  Sums *row;           // [HISTORY_ROWS, row_width]
  RowStamp *stamp;     // [HISTORY_ROWS]
  Vec3 *position;      // [nodes]
  Vec3 *velocity;      // [nodes] v(n)
  Vec3 *contact_force; // [nodes]
  Sym3 *stress;        // [elements]
  StateFields *state;  // [elements] if there are solids
} Output;

typedef struct {
  Model model;
  State state;
  Output output;
  Grid grid;
  Transfer transfer;
  Patches patches;
} World;

// How checkpoints store structs: as named members, so that the structs themselves may change.
#pragma once

#include <stddef.h>

typedef enum { STORED_REAL, STORED_FLOAT, STORED_INT64, STORED_INT32, STORED_FLAG } StoredType;

// A run of numbers in a struct. A list of these, which ends with no name, is the struct's form.
// Released files have the names, which must therefore not change.
typedef struct {
  const char *name;
  size_t offset, size; // a size of 0 is the whole record
  StoredType type;
} StoredMember;

#define STORED(name, Struct, member, type)                                                         \
  { name, offsetof(Struct, member), sizeof(((Struct *)0)->member), STORED_##type }

// Of a struct with a VolumeState.
#define VOLUME_MEMBERS(Struct)                                                                     \
  STORED("bulk.rest_volume", Struct, volumetric.rest_volume, REAL),                                \
      STORED("bulk.volume", Struct, volumetric.volume, REAL),                                      \
      STORED("bulk.energy", Struct, volumetric.energy, REAL),                                      \
      STORED("bulk.viscous", Struct, volumetric.viscous, REAL),                                    \
      STORED("bulk.eos_pressure", Struct, volumetric.eos_pressure, REAL)

// For records that hold only doubles, floats, int32_t or bools.
extern const StoredMember REALS[], FLOATS[], INTEGERS[], FLAGS[];

extern const StoredMember CLOCK_FORM[], WORK_FORM[], LEDGER_FORM[], WALL_FORM[], GAUGE_FORM[],
    VOLUME_FORM[], MEMORY_FORM[], DAMPING_FORM[], RIGID_FORM[], LINK_FORM[];

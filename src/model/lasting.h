// The state that lasts from step to step, in a form that depends on no backend.
#pragma once

#include "physics/world.h"
#include "support/pool.h"

// What an array has a record for.
typedef enum { PER_NODE, PER_PARTICLE, PER_STATE, PER_VOLUME, PER_LOADED, DOMAINS } Domain;

// Where each record of a domain is in the solver's order, listed in the user's.
typedef struct {
  int32_t count[DOMAINS];
  int32_t *place[DOMAINS];
} UserOrder;

aug_status find_user_order(const Model *model, Pool *pool, UserOrder *user_order, aug_error *error);

// A run of numbers in a struct. Checkpoints know it by its name, which must therefore not change.
typedef enum { PART_REAL, PART_INT64, PART_INT32, PART_FLAG } PartType;
typedef struct {
  const char *name; // NULL after the last
  size_t offset, size;
  PartType type;
} Part;

#define PART(Struct, member, type) NAMED_PART(#member, Struct, member, type)
#define NAMED_PART(name, Struct, member, type)                                                     \
  { name, offsetof(Struct, member), sizeof(((Struct *)0)->member), type }

extern const Part CLOCK_PARTS[], VECTOR_PARTS[];

typedef struct {
  const char *name;
  void *array; // in the backend's memory
  size_t size; // of one struct
  const Part *parts;
  Domain domain;
  int columns; // structs in a record
} Persistent;

enum { MAX_PERSISTENT = 20 };

// Those that this world has. Returns their number.
int list_persistent(const World *world, Persistent list[MAX_PERSISTENT]);

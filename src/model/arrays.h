// The table of kernels/world/arrays.h, as data for the host to loop over.
#pragma once

#include "records.h"
#include "world/world.h"

typedef enum { CONSTANT, SAVED, DERIVED, WORKSPACE } Lifetime;
typedef enum { OWN, HALO, GHOSTS, RENUMBERED } Sharing;

// One row, for one model.
typedef struct {
  size_t offset; // of its pointer in the World
  size_t size;   // of its type
  Domain domain;
  int64_t columns; // for each item of the domain
  int extra;       // after the last item
  bool starts;     // they are offsets into another array
  bool packed;     // an item's columns are PACK apart
  bool exists;
  Lifetime lifetime;
  const char *saved_name;
  const StoredMember *form;
  Sharing sharing;
} Array;

#define COUNT_ARRAY(...) +1
enum { ARRAY_COUNT = ARRAYS(COUNT_ARRAY) };

typedef struct {
  Array row[ARRAY_COUNT];
} ArrayTable;

ArrayTable array_table(const World *world);
#define FOR_ARRAYS(a, table) for (const Array *a = (table).row; a < (table).row + ARRAY_COUNT; a++)

void *array_in(const World *world, const Array *a);
void set_array(World *world, const Array *a, void *records);

static inline size_t item_bytes(const Array *a) { return a->size * (size_t)a->columns; }

// With the copies and ghosts that it has room for.
size_t array_bytes(const Model *model, const Array *a);

bool is_frame_array(const Array *a);

// Whether its size changes when a rank chooses its ghosts.
bool follows_ghosts(const Array *a);

// Whether each rank has a part of the domain, and not all of it.
bool is_divided(Domain domain);

int32_t domain_count(const Model *model, Domain domain);
void set_domain_count(Model *model, Domain domain, int32_t count);

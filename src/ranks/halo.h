// The traffic between the originals of one domain and their copies on other ranks.
#pragma once

#include "model/memory.h"
#include "numbering.h"

typedef struct {
  int rank;
  Range originals, copies; // ours that it copies, and its that we do
} Peer;

// Where they are in one kind of array, in the backend's memory.
typedef struct {
  const int32_t *original, *copy;
} View;

typedef struct {
  LIST(Peer) peers;
  int32_t original_count, copy_count;
  int32_t *original; // [originals] counted from the rank's first
  View view[2];
  char *original_buffer, *copy_buffer; // pinned
} Halo;

typedef struct {
  Arena device, pinned;
  Pool pool;
} HaloMemory;

typedef struct {
  double bytes, messages;
} Traffic;

// All ranks tell the owners what they copy. No exchange will have more than `record` bytes for one.
aug_status plan_halo(const Numbering *numbering, size_t record, HaloMemory *memory, Halo *halo,
                     aug_error *error);

// A rank's i-th own thing is at `own_places[i] + own_shift`, or with no list at `i + own_shift`.
// Its j-th copy is at `first_copy + j`, plus `gap` if j is `gap_at` or more.
typedef struct {
  const int32_t *own_places;
  int32_t own_shift, first_copy, gap_at, gap;
} Placing;
aug_status add_view(Halo *halo, int view, Placing placing, HaloMemory *memory, aug_error *error);

HaloMemory new_halo_memory(Backend *backend);
void free_halo_memory(HaloMemory *memory);

// Part of each record of an array. The list of an exchange ends with one that has no stride, and
// those that have no array are left out.
typedef struct {
  void *array;
  size_t stride, offset, size;
  int view;
} Column;

#define COLUMN(array, view)                                                                        \
  { array, sizeof *(array), 0, sizeof *(array), view }
#define MEMBER(array, member, view)                                                                \
  { array, sizeof *(array), offsetof(__typeof__(*(array)), member), sizeof(array)->member, view }

typedef struct {
  Column of[ARRAY_COUNT + 1];
} Columns;

// The arrays of a domain that the table has the owners send when ghosts are chosen.
Columns ghost_columns(const World *world, Domain domain, int view);

// The bytes that an exchange of them sends for one item.
size_t columns_size(const Column *columns);

// The most that any exchange can send for one item of a domain.
size_t shared_bytes(const World *world, Domain domain);

typedef enum { TO_COPIES, TO_ORIGINALS } Direction;

// Other work may go between the two, but no other exchange.
void begin_exchange(Backend *backend, const Halo *halo, Direction direction, const Column *columns,
                    Traffic *traffic);
void end_exchange(Backend *backend, const Halo *halo, Direction direction, const Column *columns);

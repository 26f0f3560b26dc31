// A mesh as its file states it, in the user's numbers. Each reader fills one of these.
#pragma once

#include "mesh.h"

typedef struct {
  int64_t number;
  Vec3 position;
  Place place;
} DraftNode;

typedef struct {
  int64_t number;
  Place place;
  size_t first_corner;
  SolidShape shape, counts_as;
  int node_count; // with those that are not corners
} DraftSolid;

// A point, line or face, which only marks its nodes as a group's. Unused nodes are 0.
typedef struct {
  int64_t number, node[4];
} DraftMarker;

// The nodes or elements with the numbers first, first + step, ... last, where those exist.
enum { SPAN_OF_NODES = -1, SPAN_OF_SOLIDS = 0 };
typedef struct {
  int64_t first, last, step;
  int of; // or a side of the solids, from 1
} Span;

// A format's corners for each side of each shape, as digits from 1.
typedef const char *Sides[SOLID_SHAPES][6];

typedef struct {
  const char *name;
  int64_t number;
  int dimension;
  LIST(int64_t) member; // places in Draft.solid for a part; otherwise node numbers
  LIST(Span) range;     // more members
} DraftGroup;

typedef struct {
  Pool *pool;
  Mesh *mesh;
  Diagnostic diagnostic;
  LIST(DraftNode) node;
  LIST(DraftSolid) solid;
  LIST(int64_t) corner; // node numbers
  LIST(DraftGroup) group;
  LIST(DraftMarker) marker;
  const Sides *sides;
  int64_t number_mask; // the bits of a number that are the user's
  bool sealed;         // no other file may be read
} Draft;

// Adds to a list of the draft. Running out of memory becomes the verdict.
#define DRAFT_PUSH(draft, list, ...)                                                               \
  (PUSHED((draft)->pool, list, __VA_ARGS__)                                                        \
       ? (void)0                                                                                   \
       : reject(&(draft)->diagnostic, NOWHERE, OUT_OF_MEMORY))

void draft_solid(Draft *draft, DraftSolid solid, const int64_t *nodes);

// The group's place in Draft.group, which is made if need be.
size_t draft_group(Draft *draft, int dimension, int64_t number);

// Copies a draft in, with its numbers raised by `offset` and "prefix." before its groups' names.
void append_draft(Draft *draft, const Draft *from, const char *prefix, int64_t offset,
                  Transform place);

// Counts something that is not a solid. `kind` must be a constant.
void leave_out(Draft *draft, const char *kind, int64_t count);

// Numbers become places, solids become tets, and nodes that no solid uses are dropped.
aug_status finish_draft(Draft *draft, const char *path, aug_error *error);

// Cuts a solid into at most six tets that match its neighbours' across every face.
int split_solid(SolidShape shape, const int32_t *corner, Tet *tets);

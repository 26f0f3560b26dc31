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
  SolidShape shape;
  int node_count; // with those that are not corners
} DraftSolid;

typedef struct {
  const char *name;
  int64_t number;
  int dimension;
  LIST(int64_t) member; // places in Draft.solid for a part; otherwise node numbers
} DraftGroup;

typedef struct {
  Pool *pool;
  Mesh *mesh;
  Verdict verdict;
  LIST(DraftNode) node;
  LIST(DraftSolid) solid;
  LIST(int64_t) corner; // node numbers
  LIST(DraftGroup) group;
} Draft;

// Adds to a list of the draft. Running out of memory becomes the verdict.
#define DRAFT_PUSH(draft, list, ...)                                                               \
  (PUSHED((draft)->pool, list, __VA_ARGS__) ? (void)0                                              \
                                            : reject(&(draft)->verdict, NOWHERE, OUT_OF_MEMORY))

void draft_solid(Draft *draft, DraftSolid solid, const int64_t *nodes);

// The group's place in Draft.group, which is made if need be.
size_t draft_group(Draft *draft, int dimension, int64_t number);

// Numbers become places, solids become tets, and nodes that no solid uses are dropped.
aug_status finish_draft(Draft *draft, const char *path, aug_error *error);

bool is_gmsh(Bytes file);
void read_gmsh(Bytes file, const char *path, Draft *draft);

// Cuts a solid into at most six tets that match its neighbours' across every face.
int split_solid(SolidShape shape, const int32_t *corner, Tet *tets);

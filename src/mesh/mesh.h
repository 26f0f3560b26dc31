// A mesh of positively oriented tets, from a file or a generator.
#pragma once

#include "math/tet.h"
#include "support/lookup.h"
#include "support/sort.h"
#include "support/text.h"

enum { MAX_ELEMENTS = 500000000 }; // so that an int32_t can number their corners

typedef struct {
  int32_t node[4];
} Tet;

// What files hold. All become tets, from their corner nodes.
typedef enum { SOLID_TET, SOLID_PYRAMID, SOLID_WEDGE, SOLID_HEX, SOLID_SHAPES } SolidShape;
extern const int CORNER_COUNT[SOLID_SHAPES];

typedef struct {
  SolidShape shape;
  int nodes;
  int64_t count;
} SolidCount;

// In order of shape, and then of nodes.
typedef LIST(SolidCount) SolidCounts;
aug_status count_solids(Pool *pool, SolidCounts *counts, SolidCount more, aug_error *error);

// The nodes of a face that the user has listed, rising, with its centre's if it has one; then -1.
enum { POLYGON_NODES = 5 };
typedef struct {
  int32_t node[POLYGON_NODES];
} Polygon;

typedef LIST(Polygon) Polygons;

// A part of the volume, a surface, or a set of nodes that the user has named.
typedef struct {
  const char *name; // its number, if it has no name
  int64_t number;
  int dimension;    // 3 for a part
  bool has_section; // the deck gives this part a material
  Places member;    // rising: a part's tets, and otherwise nodes
  Polygons face;    // of a surface that lists them, in order of their nodes
} Group;

// Things of one kind that are not solids.
typedef struct {
  const char *kind;
  int64_t count;
  bool joins;    // some hold solids together
  int64_t joint; // the number of one that does
} LeftOut;

#define ENCRYPTED "encrypted blocks"

typedef struct {
  Pool pool;
  int32_t node_count, tet_count;
  Vec3 *position;       // [nodes] those that tets use, in the user's order; then the centres
  int64_t *node_number; // [nodes] the user's, or 0 for a centre
  Tet *tet;             // [tets]
  int64_t *tet_number;  // [tets] of the user's element that it is, or is part of
  LIST(Group) group;
  Lookup group_by_name, group_by_number;

  SolidCounts solids_read;
  LIST(LeftOut) left_out;
  int64_t reoriented;
  int64_t twisted; // solids that were cut about new nodes at their centres
} Mesh;

// NULL if there is none.
LeftOut *left_out_of_kind(const Mesh *mesh, const char *kind);

// Refuses a model of so many tets if the machine could not run it.
aug_status require_room(double tets, Place place, aug_error *error);

// x goes to matrix x + shift.
typedef struct {
  Mat3 matrix;
  Vec3 shift;
} Transform;

typedef struct {
  Vec3 min, max;
} Box;

Box box_of_points(const Vec3 *position, int32_t count);
Box box_of_tets(const Vec3 *position, const Tet *tet, int32_t count);
Mat3 edges_of(const Vec3 *position, Tet tet);

typedef enum { TET_POSITIVE, TET_FLIPPED, TET_FLAT } Orientation;

// Swaps two corners of a tet whose volume is negative.
Orientation orient(const Vec3 *position, Tet *tet);

// 1 for a regular tet and 0 for a flat one: its volume over that of a regular tet with the same
// mean square edge.
double tet_quality(Mat3 edges);

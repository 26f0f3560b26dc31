// A mesh of positively oriented tets, from a file or a generator.
#pragma once

#include "element/tet.h"
#include "support/text.h"

enum { MAX_ELEMENTS = 500000000 }; // so that an int32_t can number their corners

typedef struct {
  int32_t node[4];
} Tet;

// What files hold. All become tets, from their corner nodes.
typedef enum { SOLID_TET, SOLID_PYRAMID, SOLID_WEDGE, SOLID_HEX, SOLID_SHAPES } SolidShape;
enum { MAX_SOLID_NODES = 216 };
extern const int CORNER_COUNT[SOLID_SHAPES];

// A part of the volume, or a set of nodes that the user has named.
typedef struct {
  const char *name; // its number, if it has no name
  int64_t number;
  int dimension;        // 3 for a part
  LIST(int32_t) member; // a part's tets; otherwise nodes
} Group;

typedef struct {
  const char *kind;
  int64_t count;
} LeftOut;

typedef struct {
  Pool pool;
  int32_t node_count, tet_count;
  Vec3 *position;       // [nodes] only those that tets use, in the user's order
  int64_t *node_number; // [nodes] the user's
  Tet *tet;             // [tets]
  int64_t *tet_number;  // [tets] of the user's element that it is, or is part of
  LIST(Group) group;

  int64_t solids_read[SOLID_SHAPES][MAX_SOLID_NODES + 1]; // by shape and number of nodes
  LeftOut left_out[8];                                    // ends with no kind
  int64_t reoriented;
} Mesh;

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

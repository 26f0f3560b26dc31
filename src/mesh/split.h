// A solid's faces, and the tets that fill it.
#pragma once

#include "mesh.h"

typedef struct {
  int32_t node[TET_CORNERS];
} Tet;

// A face's corners, anticlockwise from outside.
typedef struct {
  int count;
  int32_t node[4];
} Ring;

typedef struct {
  int count;
  Ring face[6];
} Faces;

// Without the corners and faces that have collapsed.
Faces faces_of(SolidShape shape, const int32_t *corner);

// Its distinct nodes that are not -1.
Polygon polygon_of(Ring ring);

// The tets from an apex over a face. With a `centre` node that is not -1, there is one for each of
// its edges.
int cone_over(Ring face, int32_t centre, int32_t apex, Tet *tets);

// A wedge's or a pyramid's corners are repeated. It is not for a tet.
void write_as_hex(SolidShape shape, const int32_t *corner, Element hex);

// Cuts a solid into at most six tets that match its neighbours' across every face.
int split_solid(SolidShape shape, const int32_t *corner, Tet *tets);

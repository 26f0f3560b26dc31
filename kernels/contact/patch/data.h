// The patch method's records. docs/method.md describes the method.
//
//   point    a surface node, or a lattice point that fills in a large face
//   member   a point in a cell near an opposing surface; only these cost more than the sort
//   sample   the part of a member's area that faces one of 26 directions
//   site     a grid node at a corner of such a cell
//   patch    the samples of one piece and direction around a site, as moments
//   plane    patches that face a member, pooled
//
// Three kinds of Link join them, so that an iteration is four weighted sums:
//   link       a sample's part in a patch
//   term       a patch's part in a plane
//   reaction   a term of a constraint, listed by patch
//
// These lists are filled in whatever order threads arrive. No sum runs along them: sums go over a
// site's cells by corner, a cell's members in sorted order, and a site's patches by piece and bin.
#pragma once

#include "contact/grid.h"
#include "math/range.h"
#include "math/vec4.h"

// The middle bin has no direction. It is for nodes that erosion has set free.
enum { BINS = 27, LOOSE = BINS / 2, MAX_PLANES = 4, NO_PIECE = -1, MANY_PIECES = -2 };

typedef struct FaceShape {
  Vec3 area;         // outward: a third of one triangle of its lattice
  int32_t divisions; // of each edge by the lattice; 1 for a small face
} FaceShape;

// What a point, cell or tile holds.
typedef struct Survey {
  int32_t piece; // or NO_PIECE or MANY_PIECES
  uint32_t bins; // a bit for each direction
} Survey;

typedef struct Point {
  Survey survey;
  int32_t face;   // of a lattice point
  int32_t member; // or -1
} Point;

typedef struct TileSurvey {
  Survey survey;
  bool alert; // it may hold members
} TileSurvey;

typedef struct Cell {
  Survey survey;
  Range members, samples;
  int32_t around[AROUND]; // the first sorted point of each cell around, or -1
  int32_t site[8];        // by corner
} Cell;

// A place on the surface, as weights on three nodes.
typedef struct {
  int32_t node[3];
  double weight[3];
} Anchor;

typedef struct Member {
  Anchor anchor;
  int32_t point, cell, piece;
  int32_t first_plane, plane_count;
  int32_t first_term[9]; // by corner
  Range samples;
  bool engaged; // one of its planes is
  double thickness;
  Vec3 normal;
  Vec3 offset; // within its cell, each from 0 to 1
  Vec3 place;  // from the origin of its piece
  Vec4 load;   // the latest impulse on it, and the constraints that share it
} Member;

typedef struct Sample {
  Vec3 normal;
  double size;
  int32_t member;
  int32_t kind;     // BINS × piece + bin
  int32_t patch[8]; // by corner; -1 where nothing opposes it
} Sample;

typedef struct Site {
  int32_t cell[8]; // whose corner c this is, or -1
  Range links, patches;
} Site;

// A sample around a site, which is its corner `corner`.
typedef struct Neighbor {
  int32_t sample, corner, kind;
} Neighbor;

typedef struct Link {
  int32_t item;
  int32_t label; // of a term: its plane, counted from the member's first; negative if in none
  double weight;
} Link;

// Sums over samples with w = N |area|.
typedef struct PatchShape {
  int32_t piece;
  double weight; // Σ w
  Vec3 normal;
  Vec3 mean;        // from the site
  double thickness; // the mean
  Vec3 area;        // Σ N area
  Sym3 spread;      // Σ w r ⊗ r, with r from the mean point
} PatchShape;

typedef struct PatchLists {
  Range links, reactions;
} PatchLists;

// A velocity with its moment r × v, or a field of impulses, linear + angular × r. Both take r from
// the origin of the piece, so flows add up without being moved. A fourth value goes with the linear
// part: share / mass with a velocity, and the share with an impulse.
typedef struct Flow {
  Vec4 linear, angular;
} Flow;

// What a constraint carries from one step to the next.
typedef struct {
  int32_t piece;
  Vec3 normal, force;
  Vec3 slip;   // that friction should have stopped and did not
  double owed; // overlap that it let in; not positive
} Carry;

typedef struct Memory {
  int64_t step; // that these are for
  int32_t count;
  Carry carry[MAX_PLANES];
} Memory;

typedef struct Plane {
  int32_t piece;
  bool engaged; // it is a constraint in this step
  Vec3 normal;
  Vec3 center;          // the mean point, from the origin of its piece
  Vec3 offset;          // from the mean point to the member
  Sym3 inverse_inertia; // per unit weight, about the mean point
  double gap, reach;

  double friction, owed;
  Vec3 slip;
  Vec3 impulse; // on the member so far

} Plane;

// What a particle has had in this step.
typedef struct Load {
  Vec3 impulse;
  double share; // the constraints that act on it
} Load;

// Of v(n + 1/2) as it stands, and of v(n - 1/2).
typedef enum { NOW, BEFORE } Instant;

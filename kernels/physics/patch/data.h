// The patch method's arrays. docs/method.md describes the method.
//
//   point    a surface node, or a lattice point that fills in a large face
//   member   a point in a cell near an opposing surface; only these cost more than the sort
//   sample   the part of a member's area that faces one of 26 directions
//   site     a grid node at a corner of such a cell
//   patch    the samples of one piece and direction around a site, as moments
//   plane    patches that face a member, pooled; a term is one patch's part in it
//
// These lists are filled in whatever order threads arrive. No sum runs along them: sums go over a
// site's cells by corner, a cell's members in sorted order, and a site's patches by piece and bin.
#pragma once

#include "../grid_data.h"
#include "../quad.h"

// The middle bin has no direction. It is for nodes that erosion has set free.
enum { BINS = 27, LOOSE = BINS / 2, MAX_PLANES = 4, NO_PIECE = -1, MANY_PIECES = -2 };

typedef struct {
  Vec3 area;         // outward: a third of one triangle of its lattice
  int32_t bin;       // its direction; -1 if it is not exposed
  int32_t divisions; // of each edge by the lattice; 1 for a small face
} FaceShape;

// What a point, cell or tile holds.
typedef struct {
  int32_t piece; // or NO_PIECE or MANY_PIECES
  uint32_t bins; // a bit for each direction
} Survey;

typedef struct {
  Survey survey;
  int32_t face;   // of a lattice point
  int32_t member; // or -1
} Point;

typedef struct {
  Survey survey;
  bool alert; // it may hold members
} TileSurvey;

typedef struct {
  int32_t first_member, member_count;
  int32_t around[AROUND]; // the first sorted point of each cell around, or -1
  int32_t site[8];        // by corner
} Cell;

// A place on the surface, as weights on three nodes.
typedef struct {
  int32_t node[3];
  double weight[3];
} Anchor;

typedef struct {
  Anchor anchor;
  int32_t point, cell, piece;
  int32_t first_sample, sample_count, first_plane, plane_count;
  int32_t first_term[9]; // by corner
  bool engaged;          // one of its planes is
  double thickness;
  Vec3 offset; // within its cell, each from 0 to 1
  Vec3 normal;
  Quad load; // the latest impulse on it, and the constraints that share it
} Member;

typedef struct {
  Vec3 area;
  double size; // |area|
  int32_t bin;
  int32_t patch[8]; // by corner; -1 where nothing opposes it
} Sample;

typedef struct {
  int32_t first_member[8], end_member[8]; // of the cell whose corner c this is
  int32_t first_patch, patch_count;
} Site;

// Sums over samples with w = N |area|, and r from the site to the sample.
typedef struct {
  double weight; // Σ w
  Vec3 moment;   // Σ w r
  Mat3 spread;   // Σ w r ⊗ r
  Vec3 area;     // Σ N area
  Vec3 normal;
  double thickness; // the mean
  int32_t piece;
} PatchShape;

// Σ w v and Σ w r × v on the way in. On the way out, a sample gets w (linear + angular × r).
// A fourth value goes with the linear part: Σ w share / mass in, and the share out.
typedef struct {
  Quad linear;
  Vec3 angular;
} Flow;

typedef struct {
  Flow now, before; // `before` is of v(n - 1/2)
} PatchFlow;

typedef struct {
  int32_t patch;
  int32_t plane; // counted from the member's first; negative if in none
  double weight; // of the patch's samples, so that a plane's add up to 1
} Term;

// What a constraint carries from one step to the next.
typedef struct {
  int32_t piece;
  Vec3 normal, force;
  Vec3 slip;   // that friction should have stopped and did not
  double owed; // overlap that it let in; not positive
} Carry;

typedef struct {
  int64_t step; // that these are for
  int32_t count;
  Carry carry[MAX_PLANES];
} Memory;

typedef struct {
  int32_t piece;
  bool engaged; // it is a constraint in this step
  Vec3 normal;
  Vec3 offset;          // from the mean point to the member
  Sym3 inverse_inertia; // per unit weight, about the mean point
  double gap, reach;

  double friction, owed;
  Vec3 slip;
  Vec3 impulse; // on the member so far
  Flow change;  // the latest, as the opposite samples get it, about the member
} Plane;

// What a particle has had in this step.
typedef struct {
  Vec3 impulse;
  double share;    // the constraints that act on it
  bool on_lattice; // one of its faces has lattice points that are members
} Load;

typedef struct {
  Memory *memory; // [particles] lasts from step to step

  FaceShape *face;        // [faces]
  int64_t *lattice_size;  // [faces + 1] the face's lattice points
  int64_t *first_lattice; // [faces + 1] counted from the first point after the particles
  Load *load;             // [particles]
  Point *point;           // [points]
  Survey *cell_survey;    // [points] by the cell's first sorted point
  int32_t *enlisted;      // [points] likewise: its place in `cell`, or -1
  TileSurvey *tile;       // [tiles]
  Cell *cell;             // [cells]
  Member *member;         // [members]
  Site *site;             // [sites]
  Sample *sample;         // [samples]
  PatchShape *shape;      // [patches]
  PatchFlow *flow;        // [patches]
  Term *term;             // [terms]
  Plane *plane;           // [planes]
} Patches;

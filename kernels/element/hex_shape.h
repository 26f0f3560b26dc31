// What a pack of hexes keeps beside its tets' rest shapes: HEX_ROWS rows of PACK numbers.
#ifndef HEX_SHAPE_H
#define HEX_SHAPE_H

#include "corners.h"
#include "material/logarithmic.h"
#include "pack.h"

enum {
  MIXING_ROW = 0, // these five are a HexShape
  SCALE_ROW = 9,
  BENDS_ROW = 10,
  WARP_ROW = 19,
  JACOBIAN_ROW = 22,
  PRESSURE_ROW = 23, // of the last step: a Pressure's first three, and J - 1
  DILATION_ROW = 26,
  EOS_WORK_ROW, // as in a VolumeState
  EOS_PRESSURE_ROW
};

INLINE Vec3 vector_at_row(const Real *lane, int row) {
  return vec3(lane[row * PACK], lane[(row + 1) * PACK], lane[(row + 2) * PACK]);
}

INLINE Mat3 matrix_at_row(const Real *lane, int row) {
  return mat3(vector_at_row(lane, row), vector_at_row(lane, row + 3), vector_at_row(lane, row + 6));
}

INLINE void store_vector(Real *lane, int row, Vec3 v) {
  lane[row * PACK] = v.x, lane[(row + 1) * PACK] = v.y, lane[(row + 2) * PACK] = v.z;
}

INLINE Averaging averaging_at(const Real *shape, int lane) {
  Averaging a = {matrix_at_row(shape + lane, MIXING_ROW), shape[SCALE_ROW * PACK + lane]};
  return a;
}

// The amplitudes at which it has no hourglass stress: those at rest, until it yields.
INLINE Hourglass relaxed_at(const Real *shape, int lane) {
  Hourglass h = {matrix_at_row(shape + lane, BENDS_ROW), vector_at_row(shape + lane, WARP_ROW)};
  return h;
}

INLINE void store_relaxed(Real *shape, int lane, Hourglass h) {
  store_vector(shape + lane, BENDS_ROW, h.bends.x);
  store_vector(shape + lane, BENDS_ROW + 3, h.bends.y);
  store_vector(shape + lane, BENDS_ROW + 6, h.bends.z);
  store_vector(shape + lane, WARP_ROW, h.warp);
}

INLINE Pressure last_pressure(const Real *shape, int lane) {
  const Vec3 stored = vector_at_row(shape + lane, PRESSURE_ROW);
  Pressure p = {stored.x, stored.y, stored.z, 0};
  return p;
}

// The first numbers for one hex, in the order of the rows.
typedef struct {
  Averaging averaging;
  Hourglass relaxed;
  Real least_jacobian;
} HexShape;

// What a hex has beside the Stretch of its mean edges.
typedef struct {
  Hourglass amplitudes; // less the relaxed ones
  Real dilation;        // J - 1 of its exact volume
} HexStretch;

INLINE Vec3 nearest_floats(Vec3 v) { return vec3((float)v.x, (float)v.y, (float)v.z); }

// If the mixing is to be kept in floats, all else allows for its round-off.
INLINE HexShape hex_shape_of(Modes rest, bool in_floats) {
  Averaging a = averaging_of(rest);
  if (in_floats)
    a = averaging_with(
        mat3(nearest_floats(a.mixing.x), nearest_floats(a.mixing.y), nearest_floats(a.mixing.z)),
        rest);
  const Mat3 dual = dual_edges(a.scale, tet_geometry(mean_edges(a, rest)));
  const Hourglass relaxed = amplitudes(dual, rest.bends, rest.warp);
  HexShape shape = {a, relaxed, least_jacobian(a, relaxed, 2 * LEAST_JACOBIAN) - LEAST_JACOBIAN};
  return shape;
}

#endif

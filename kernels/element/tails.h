// How mixed precision keeps small strains.
//
// A strain is a difference from 1, of which a float keeps seven digits: a strain of a millionth
// would have one. So each element's Stretch is found in double, from edges that are still doubles,
// and only then rounded. The rest shape needs more digits too, or its round-off would act as a
// strain. Each of its floats therefore has a tail, a byte that holds eight more bits.
//
// Tails are those of the shape at the start. Once an element has flowed they no longer matter.
#pragma once

#include "hex_shape.h"
#include "lanes.h"

#define TAIL_UNIT 0x1p-31

INLINE int8_t tail_of(double whole) {
  const float head = (float)whole;
  return (int8_t)(head == 0 ? 0 : clamp(rint((whole / head - 1) / TAIL_UNIT), -127, 127));
}

INLINE double with_tail(double head, int8_t tail) { return head + head * (TAIL_UNIT * tail); }

// The pointers are to one lane of a pack.
INLINE Sym3 whole_metric(const float *shape, const int8_t *tails) {
#define WHOLE_ROW(row) with_tail(shape[(row)*PACK], tails[(row)*PACK])
  const Sym3 metric = {WHOLE_ROW(0), WHOLE_ROW(1), WHOLE_ROW(2),
                       WHOLE_ROW(3), WHOLE_ROW(4), WHOLE_ROW(5)};
#undef WHOLE_ROW
  return metric;
}

INLINE RestShape whole_shape(const float *shape, const int8_t *tails) {
  const RestShape rest = {whole_metric(shape, tails),
                          with_tail(shape[METRIC_ROWS * PACK], tails[METRIC_ROWS * PACK])};
  return rest;
}

INLINE Vec3 float_vector(const float *lane, int row) {
  return vec3(lane[row * PACK], lane[(row + 1) * PACK], lane[(row + 2) * PACK]);
}

INLINE Mat3 float_matrix(const float *lane, int row) {
  return mat3(float_vector(lane, row), float_vector(lane, row + 3), float_vector(lane, row + 6));
}

// The mixing needs no tail, since the rest shape is found with it already rounded.
INLINE Averaging whole_averaging(const float *hex_shape, const int8_t *tails) {
  const Averaging a = {float_matrix(hex_shape, MIXING_ROW),
                       with_tail(hex_shape[SCALE_ROW * PACK], tails[SCALE_TAIL * PACK])};
  return a;
}

INLINE Stretch tet_stretch(Mat3 edges, Sym3 metric, double per_volume) {
  const Stretch s = {finger_strain(edges, metric), tet_volume(edges) * per_volume - 1};
  return s;
}

// Until a tet flows, its metric gives one over its rest volume, which then need not be read.
INLINE double per_volume_of(Sym3 metric) { return 6 * sqrt(determinant(full(metric))); }

// `edges` are the mean ones. The relaxed amplitudes have no tails, since they are small unless the
// hex is badly distorted.
INLINE HexStretch hex_stretch(Modes modes, Mat3 edges, double scale, double rest_volume,
                              const float *hex_shape) {
  const Hourglass relaxed = {float_matrix(hex_shape, BENDS_ROW), float_vector(hex_shape, WARP_ROW)};
  const Mat3 dual = dual_edges(scale, tet_geometry(edges));
  const HexStretch s = {hourglass_sub(amplitudes(dual, modes.bends, modes.warp), relaxed),
                        hex_volume(modes) / rest_volume - 1};
  return s;
}

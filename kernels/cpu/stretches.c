// The part of a pack's work that mixed precision does in double.
#include "element/tails.h"
#include "packs.h"

PACKED(Modes)
PACKED(RestShape)
PACKED(HexStretch)

INLINE void round_rows(const double (*restrict from)[PACK], size_t rows,
                       float (*restrict to)[PACK]) {
  for (size_t row = 0; row < rows; row++)
    FOR_LANES (lane) to[row][lane] = (float)from[row][lane];
}

// A loop that reads bytes is widened badly, so they have one of their own.
INLINE void join_tails(const float *restrict heads, const int8_t *restrict tails, size_t rows,
                       double (*restrict whole)[PACK]) {
  for (size_t row = 0; row < rows; row++)
    FOR_LANES (lane)
      whole[row][lane] =
          with_tail(heads[row * PACK + (size_t)lane], tails[row * PACK + (size_t)lane]);
}

INLINE Averaging averaging_in(const float *shape, double scale) {
  const Averaging a = {float_matrix(shape, MIXING_ROW), scale};
  return a;
}

static void stretch_edges(const ClusterView *view, size_t first, const PackedMat3 *restrict edges,
                          PackedRestShape *restrict rest, float (*stretch)[PACK]) {
  PackedStretch found;
  join_tails((const float *)view->shape + first * SHAPE_ROWS, view->tails + first * TAIL_ROWS,
             SHAPE_ROWS, rest->field);
  FOR_LANES (lane) {
    const RestShape r = get_RestShape(rest, lane);
    set_Stretch(&found, lane, tet_stretch(get_Mat3(edges, lane), r.metric, 1 / r.volume));
  }
  round_rows(found.field, FIELDS_OF(Stretch), stretch);
}

void VARIANT(stretch_tets)(const ClusterView *view, int32_t first, float (*edges)[PACK],
                           float (*stretch)[PACK]) {
  PackedMat3 whole;
  PackedRestShape rest;
  for (size_t lane = 0; lane < PACK; lane += 4)
    gather_edges(&view->corners[first / PACK], lane, view->position, &whole);
  stretch_edges(view, (size_t)first, &whole, &rest, stretch);
  round_rows(whole.field, FIELDS_OF(Mat3), edges);
}

void VARIANT(stretch_hexes)(const ClusterView *view, int32_t first, float (*modes)[PACK],
                            float (*stretch)[PACK], float (*hex)[PACK]) {
  const float *shape = (const float *)view->hex_shape + (size_t)first * HEX_ROWS;
  PackedModes whole;
  PackedReal scale;
  PackedMat3 edges;
  PackedRestShape rest;
  PackedHexStretch found;
  for (size_t lane = 0; lane < PACK; lane += 4)
    gather_modes(&view->corners[2 * first / PACK], lane, view->position, whole.field);
  join_tails(shape + (size_t)SCALE_ROW * PACK,
             view->tails + (size_t)first * TAIL_ROWS + (size_t)SCALE_TAIL * PACK, 1, scale.field);
  FOR_LANES (lane)
    set_Mat3(
        &edges, lane,
        mean_edges(averaging_in(shape + lane, get_Real(&scale, lane)), get_Modes(&whole, lane)));
  stretch_edges(view, (size_t)first, &edges, &rest, stretch);
  FOR_LANES (lane)
    set_HexStretch(&found, lane,
                   hex_stretch(get_Modes(&whole, lane), get_Mat3(&edges, lane),
                               get_Real(&scale, lane), get_RestShape(&rest, lane).volume,
                               shape + lane));
  round_rows(whole.field, FIELDS_OF(Modes), modes);
  round_rows(found.field, FIELDS_OF(HexStretch), hex);
}

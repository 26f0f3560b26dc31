// The part of a pack's work that mixed precision does in double.
#include "element/tails.h"
#include "packs.h"

PACKED(Modes)
PACKED(HexStretch)

INLINE void round_rows(const double (*restrict from)[PACK], size_t rows,
                       float (*restrict to)[PACK]) {
  for (size_t row = 0; row < rows; row++)
    FOR_LANES (lane) to[row][lane] = (float)from[row][lane];
}

void VARIANT(stretch_tets)(const ClusterView *view, int32_t first, float (*edges)[PACK],
                           float (*stretch)[PACK]) {
  const float *shape = (const float *)view->shape + (size_t)first * SHAPE_ROWS;
  const int8_t *tails = view->tails + (size_t)first * TAIL_ROWS;
  PackedMat3 whole;
  PackedStretch found;
  for (size_t lane = 0; lane < PACK; lane += 4)
    gather_edges(&view->corners[first / PACK], lane, view->position, &whole);
  FOR_LANES (lane)
    set_Stretch(&found, lane,
                tet_stretch(get_Mat3(&whole, lane), whole_shape(shape + lane, tails + lane)));
  round_rows(whole.field, FIELDS_OF(Mat3), edges);
  round_rows(found.field, FIELDS_OF(Stretch), stretch);
}

void VARIANT(stretch_hexes)(const ClusterView *view, int32_t first, float (*modes)[PACK],
                            float (*stretch)[PACK], float (*hex)[PACK]) {
  const float *shape = (const float *)view->shape + (size_t)first * SHAPE_ROWS,
              *hex_shape = (const float *)view->hex_shape + (size_t)first * HEX_ROWS;
  const int8_t *tails = view->tails + (size_t)first * TAIL_ROWS;
  PackedModes whole;
  PackedStretch found;
  for (size_t lane = 0; lane < PACK; lane += 4)
    gather_modes(&view->corners[2 * first / PACK], lane, view->position, whole.field);
  PackedHexStretch more;
  FOR_LANES (lane) {
    const Modes m = get_Modes(&whole, lane);
    const Averaging a = whole_averaging(hex_shape + lane, tails + lane);
    const RestShape rest = whole_shape(shape + lane, tails + lane);
    set_Stretch(&found, lane, tet_stretch(mean_edges(a, m), rest));
    set_HexStretch(&more, lane, hex_stretch(m, a, rest, hex_shape + lane));
  }
  round_rows(whole.field, FIELDS_OF(Modes), modes);
  round_rows(found.field, FIELDS_OF(Stretch), stretch);
  round_rows(more.field, FIELDS_OF(HexStretch), hex);
}

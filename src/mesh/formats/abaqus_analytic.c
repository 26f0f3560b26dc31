// Reads the profile of an analytical surface, and cuts the surface into facets.
#include "abaqus_analytic.h"

#include <ctype.h>

enum { FACETS_A_TURN = 72, MOST_POINTS = 20000, MOST_FACES = 1 << 23 };

static bool at_numbers(const KeywordFile *d) {
  return at_data(d) && !isalpha((unsigned char)*trimmed(d->line).at);
}

// Two points give the origin, and the axis of revolution or else x. A third then lies on the
// generator, which runs against z.
static void read_frame(KeywordFile *d, Analytic *s) {
  s->frame = (Transform){mat_diagonal(1), zero3()};
  if (!at_numbers(d)) return;
  Word rest = d->line;
  const Vec3 origin = take_point(d, &rest, 3), along = unit(sub(take_point(d, &rest, 3), origin));
  Vec3 across = unit_axis(fabs(along.x) < 0.7 ? 0 : 1);
  next_deck_line(d);
  if (at_numbers(d))
    rest = d->line, across = cross(along, sub(take_point(d, &rest, 3), origin)), next_deck_line(d);
  const Mat3 a = axes_along(along, across);
  if (norm2(along) > 0)
    s->frame = (Transform){s->revolves ? mat3(a.y, a.x, scale(-1, a.z)) : a, origin};
}

// By the shorter way round.
static void add_arc(KeywordFile *d, Analytic *s, Vec3 end, Vec3 centre) {
  const Vec3 from = sub(s->points.at[s->points.count - 1], centre), to = sub(end, centre);
  const double angle = atan2(cross(from, to).z, dot(from, to)),
               steps = ceil(fabs(angle) / (2 * PI) * FACETS_A_TURN - 1e-6);
  for (int i = 1; i < steps; i++)
    DRAFT_PUSH(d->draft, s->points,
               add(centre, mat_apply(rotation(unit_axis(2), angle * i / steps), from)));
}

bool read_analytic(KeywordFile *d, Analytic *s) {
  for (read_frame(d, s); at_data(d) && s->points.count < MOST_POINTS; next_deck_line(d)) {
    Word rest = d->line;
    const Word kind = take_field(&rest);
    if (s->points.count ? !word_is(kind, "LINE") && !word_is(kind, "CIRCL")
                        : !word_is(kind, "START"))
      return false;
    const Vec3 end = take_point(d, &rest, 2);
    if (word_is(kind, "CIRCL")) add_arc(d, s, end, take_point(d, &rest, 2));
    DRAFT_PUSH(d->draft, s->points, end);
  }
  return s->points.count > 1 && !at_data(d);
}

// Its nodes and faces are numbered from the middle of an instance's range, far from the user's.
void facet_analytic(Draft *model, const Analytic *s, const char *name, Transform placement,
                    int64_t offset, double reach) {
  enum { STRIPS = 16 };
  const int rings = s->revolves ? FACETS_A_TURN : STRIPS + 1, count = (int)s->points.count;
  const int64_t first = offset + ((int64_t)1 << (NUMBER_BITS - 1)) + (int64_t)model->node.count;
  DraftGroup group = {name, .dimension = 2};
  if (model->marker.count > MOST_FACES)
    reject(&model->diagnostic, s->place,
           "the model has too many faces for another analytical surface");
  for (int i = 0; i < rings * count && !model->diagnostic.status; i++) {
    const int ring = i / count, k = i % count, next = (ring + 1) % rings;
    const Vec3 own = s->points.at[k],
               x = s->revolves ? mat_apply(rotation(unit_axis(1), 2 * PI * ring / rings), own)
                               : vec3(own.x, own.y, reach * (2. * ring / STRIPS - 1));
    DRAFT_PUSH(
        model, model->node,
        (DraftNode){first + i, transform_point(placement, transform_point(s->frame, x)), s->place});
    if (k + 1 == count || (!s->revolves && !next)) continue;
    DraftMarker face = {first + i, .kind = ANALYTIC_FACETS, .corners = 4, .place = s->place};
    for (int c = 0; c < 4; c++) {
      const int point = k + (c == 1 || c == 2);
      const bool on_axis = s->revolves && s->points.at[point].x == 0;
      face.node[c] = first + point + (on_axis ? 0 : count * (c < 2 ? ring : next));
    }
    DRAFT_PUSH(model, model->marker, face);
  }
  DRAFT_PUSH(model, group.range, (Span){first, first + rings * count - 1, 1, SPAN_OF_FREE_SIDES});
  push_group(model, group);
}

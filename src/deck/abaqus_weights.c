// What Abaqus's gravity on a set of elements means for bodies. Mass scaling changes no weight.
#include "abaqus.h"

// The part of an element's mass in the scene that has weight. `factors` is NULL if none is in it.
static double share_of(const Places *set, int32_t element, const double *factors) {
  if (set && find_place(set, element) < 0) return 0;
  return factors ? 1 / factor_or_one(factors[element]) : 1;
}

static double share_of_body(Abaqus *a, Origin at, const DeckBody *body, const Elements *set) {
  const Places *own = elements_of(body);
  const Places *chosen = !set ? NULL : body->surface ? &set->markers : &set->solids;
  const double *factors = keeps_true_density(body) ? NULL : factors_of(a, body);
  const double share = share_of(chosen, own->at[0], factors);
  FOR_ITEMS (element, *own)
    if (share_of(chosen, *element, factors) != share) {
      refuse(a->deck, at, "GRAV on only some of '%s' is not supported", body->name);
      break;
    }
  return share;
}

static bool has_own_mass(const DeckBody *body) { return !body->rigid || body->has_density; }

static void add_to_its_like(Deck *d, Weights *all, int32_t body, double share) {
  Weight *like = NULL;
  FOR_ITEMS (weight, *all)
    if (weight->factor == share) like = weight;
  if (!like) DECK_PUSH(d, *all, (Weight){share});
  if (is_sound(d)) DECK_PUSH(d, (like ? like : &all->at[all->count - 1])->bodies, body);
}

// A rigid body with no density falls as the nodes that it carries do, or else as its point mass.
// Any point mass falls with its body, so a force makes up the difference.
Weights weights_of(Abaqus *a, Origin at, const Elements *set) {
  Deck *d = a->deck;
  const Places *markers = set ? &set->markers : NULL;
  Weights all = {0};
  double *share;
  if (!DECK_NEW(d, share, d->bodies.count + 1)) return all;
  FOR_ITEMS (lump, a->lumps)
    if (a->reference[lump->node])
      share[a->reference[lump->node] - 1] = share_of(markers, lump->marker, a->marker_factor);
  for (int32_t b = 0; b < (int32_t)d->bodies.count; b++)
    if (has_own_mass(&d->bodies.at[b])) share[b] = share_of_body(a, at, &d->bodies.at[b], set);
  for (size_t node = 0; node < d->draft.node.count; node++)
    if (d->carrier[node] && d->owner[node] >= 0 &&
        !has_own_mass(&d->bodies.at[d->carrier[node] - 1]))
      share[d->carrier[node] - 1] = share[d->owner[node]];
  for (int32_t b = 0; b < (int32_t)d->bodies.count; b++)
    if (share[b] > 0) add_to_its_like(d, &all, b, share[b]);
  FOR_ITEMS (lump, a->lumps) {
    const int32_t body = mover_of(d, lump->node);
    const double rest =
        body < 0 ? 0 : share_of(markers, lump->marker, a->marker_factor) - share[body];
    if (rest != 0) DECK_PUSH(d, all, (Weight){rest * lump->mass, .node = lump->node});
  }
  return all;
}

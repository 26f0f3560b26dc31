// Whether a tie still holds two nodes, whose faces then do not meet in contact.
#pragma once

#include "world/world.h"

typedef struct LinkState {
  Vec3 offset, normal; // that it should have; both turn with it
  Vec3 force, impulse; // on the follower: now, and so far
  bool broken;
} LinkState;

DEVICE int32_t link_of_incidence(const World *w, int32_t incidence) {
  return w->model.term[w->model.tie_incidence[incidence]].link;
}

// Whether a tie has an unbroken link among a node's, which are in rising order.
DEVICE bool has_link_of(const World *w, Range incidence, int32_t tie) {
  const Range links = w->model.tie[tie].links;
  for (int32_t high = incidence.end; incidence.first < high;) {
    const int32_t middle = incidence.first + (high - incidence.first) / 2;
    if (link_of_incidence(w, middle) < links.first)
      incidence.first = middle + 1;
    else
      high = middle;
  }
  FOR_EACH (i, incidence) {
    const int32_t link = link_of_incidence(w, i);
    if (link >= links.end || !w->ties.state[link].broken) return link < links.end;
  }
  return false;
}

// The search starts from the node with fewer links, since a coarse node may be in many ties.
DEVICE bool share_a_tie(const World *w, int32_t node, int32_t other) {
  const int32_t first = w->ties.linked[node], second = w->ties.linked[other];
  if (!first || !second) return false;
  const Range a = w->model.tie_node[first - 1].incidence,
              b = w->model.tie_node[second - 1].incidence;
  const Range few = length(a) < length(b) ? a : b, many = length(a) < length(b) ? b : a;
  int32_t tried = -1;
  FOR_EACH (i, few) {
    const int32_t link = link_of_incidence(w, i), tie = w->model.link[link].tie;
    if (tie == tried || w->ties.state[link].broken) continue;
    if (has_link_of(w, many, tie)) return true;
    tried = tie;
  }
  return false;
}

// Writes a deck's scene, and notes where each of its lines came from.
#include "write.h"

#include <stdlib.h>

typedef struct {
  Deck *deck;
  Text text;
  DeckScene *scene;
} Writing;

// A long line is broken at its commas, outside quotes.
static void write_line(Writing *w, Place place, const char *line) {
  enum { WIDTH = 80 };
  const int indent = (int)strspn(line, " -") + 2;
  bool in_quotes = false;
  const char *start = line;
  for (const char *c = line; *c; c++) {
    if (*c == '\\' && c[1])
      c++;
    else if (*c == '"')
      in_quotes = !in_quotes;
    if (in_quotes || *c != ',' || c - start < WIDTH || c[1] != ' ' || *line == '#') continue;
    append(w->deck, &w->text, "%.*s\n%*s", (int)(c + 1 - start), start, indent, "");
    DECK_PUSH(w->deck, w->scene->origin, place);
    start = c + 2;
  }
  append(w->deck, &w->text, "%s\n", start);
  DECK_PUSH(w->deck, w->scene->origin, place);
}

#define LINE(place, ...) write_line(w, place, say(w->deck, __VA_ARGS__))

static void write_list(Writing *w, const char *indent, const char *key, const Items *items) {
  if (items->count) LINE(items->at[0].place, "%s%s:", indent, key);
  FOR_ITEMS (item, *items) LINE(item->place, "%s  - {%s}", indent, item->keys);
}

static int compare_faces(const void *a, const void *b) {
  const int32_t *p = ((const Segment *)a)->node, *q = ((const Segment *)b)->node;
  int c = 0;
  while (c < 3 && p[c] == q[c]) c++;
  return (p[c] > q[c]) - (p[c] < q[c]);
}

// A list selects each node or face once. So what is loaded again goes in a further item.
static void write_applied(Writing *w, Applied a) {
  Deck *d = w->deck;
  if (a.group)
    LINE(a.item.place, "      - {group: %s, %s}", quoted(d, a.group), a.item.keys);
  else if (!a.nodes.count && !a.faces.count)
    LINE(a.item.place, "      - {%s}", a.item.keys);
  if (a.list == CONSTRAINTS)
    sort_unique(&a.nodes);
  else
    sort_places(a.nodes.at, a.nodes.count);
  if (a.faces.count) qsort(a.faces.at, a.faces.count, sizeof *a.faces.at, compare_faces);
  while (a.nodes.count + a.faces.count && is_sound(d)) {
    Applied once = {0}, again = {0};
    FOR_ITEMS (n, a.nodes)
      if (n > a.nodes.at && *n == n[-1])
        DECK_PUSH(d, again.nodes, *n);
      else
        DECK_PUSH(d, once.nodes, *n);
    FOR_ITEMS (f, a.faces)
      if (f > a.faces.at && !compare_faces(f, f - 1))
        DECK_PUSH(d, again.faces, *f);
      else
        DECK_PUSH(d, once.faces, *f);
    if (once.nodes.count)
      LINE(a.item.place, "      - {%s, nodes: [%s]}", a.item.keys, say_nodes(d, &once.nodes));
    if (once.faces.count)
      LINE(a.item.place, "      - {%s, faces: [%s]}", a.item.keys, say_faces(d, &once.faces));
    a.nodes = again.nodes, a.faces = again.faces;
  }
}

#define DIFFERENT_MOTIONS "the nodes of the rigid body '%s' start with different motions"

// Without a motion of its own it takes that of its solids' nodes, which any loose mass must share.
static void write_nodal_motion(Writing *w, const DeckBody *body) {
  Deck *d = w->deck;
  bool has_masses = false, differs = false;
  FOR_ITEMS (i, body->applied) has_masses |= d->applied.at[*i].list == MASSES_OF_NODES;
  FOR_ITEMS (node, body->nodes) differs |= d->motion[*node] != d->motion[*body->nodes.at];
  if (body->own_motion)
    LINE(body->place, "    velocities: [{%s}]", body->own_motion);
  else if (has_masses && differs)
    refuse(d, (Origin){.place = body->place}, DIFFERENT_MOTIONS, body->name);
}

// A spin with no centre is about that of a rigid body with all that it carries.
static bool spins_about_carrier(const Deck *d, int32_t node) {
  const char *keys = d->motion[node] ? d->motions.at[d->motion[node] - 1].keys : "";
  return d->bodies.at[d->owner[node]].rigid && strstr(keys, "spin") && !strstr(keys, "center");
}

// A scene starts a shared node with the mean of its bodies' velocities, and a deck gives it one. So
// each body that has the node names that velocity, or else hands the node to its rigid body.
static void write_velocities(Writing *w, int32_t index) {
  Deck *d = w->deck;
  const DeckBody *body = &d->bodies.at[index];
  LIST(Keyed) own = {0};
  FOR_ITEMS (node, body->nodes)
    if (d->owner[*node] == index || (!body->rigid && !spins_about_carrier(d, *node)))
      DECK_PUSH(d, own, (Keyed){(uint64_t)d->motion[*node], *node});
    else if (!body->rigid)
      attach_node(d, index, *node, body->place);
  sort_keyed(own.at, own.count);
  if (!own.count || !own.at[own.count - 1].key) return;
  const Item *last = &d->motions.at[own.at[own.count - 1].key - 1];
  const bool as_one = own.at[0].key == own.at[own.count - 1].key;
  if (body->rigid && !as_one)
    refuse(d, (Origin){.place = last->place}, DIFFERENT_MOTIONS, body->name);
  if (!as_one && body->spans_instances)
    refuse(d, (Origin){.place = last->place}, SPANS_INSTANCES, body->name);
  if (as_one && !strstr(last->keys, "spin")) {
    LINE(last->place, "    %s", last->keys);
    return;
  }
  LINE(last->place, "    velocities:");
  for (size_t i = 0, end = 0; i < own.count && is_sound(d); i = end) {
    Applied a = {.list = CONSTRAINTS};
    for (; end < own.count && own.at[end].key == own.at[i].key; end++)
      if (!as_one) DECK_PUSH(d, a.nodes, own.at[end].item);
    if (own.at[i].key) a.item = d->motions.at[own.at[i].key - 1], write_applied(w, a);
  }
}

static void write_shape(Writing *w, const DeckBody *body, const char *mesh) {
  Deck *d = w->deck;
  LINE(body->place, "    mesh: %s", mesh);
  Text merged = {0};
  FOR_ITEMS (part, body->merged) append(d, &merged, ", %s", quoted(d, *part));
  LINE(body->place, merged.count ? "    part: [%s%s]" : "    part: %s%s", quoted(d, body->part),
       text_of(merged));
  LINE(body->place, "    element: hex");
}

static void write_body(Writing *w, int32_t index, const char *mesh) {
  Deck *d = w->deck;
  const DeckBody *body = &d->bodies.at[index];
  LINE(body->place, "  - name: %s", quoted(d, body->name));
  LINE(body->place, "    material: %s", quoted(d, body->material));
  if (!body->nodal) write_shape(w, body, mesh);
  FOR_ITEMS (key, body->keys) LINE(body->place, "    %s", *key);
  if (body->nodal)
    write_nodal_motion(w, body);
  else
    write_velocities(w, index);
  for (BodyList list = 0; list < BODY_LISTS; list++) {
    bool begun = false;
    FOR_ITEMS (i, body->applied) {
      const Applied *a = &d->applied.at[*i];
      if (a->list != list) continue;
      if (!begun)
        LINE(a->item.place,
             "    %s:", (const char *[]){"constraints", "loads", "masses", "attached"}[list]);
      begun = true;
      write_applied(w, *a);
    }
  }
}

static void write_contact(Writing *w, Place whole) {
  const Deck *d = w->deck;
  if (!d->everything.keys && !d->pairs.count) {
    LINE(whole, "contact: {method: none}");
    return;
  }
  LINE(whole, "contact:");
  if (d->everything.keys)
    LINE(d->everything.place, "  %s", d->everything.keys);
  else
    LINE(whole, "  scope: pairs");
  write_list(w, "  ", "pairs", &d->pairs);
}

static void write_controls(Writing *w, Place whole) {
  Deck *d = w->deck;
  LINE(whole, "time: {end: %g%s%s}", d->end, d->safety > 0 ? say(d, ", safety: %g", d->safety) : "",
       d->scaled_step > 0 ? say(d, ", mass_scaling: %g", d->scaled_step) : "");
  if (d->snapshots + d->history > 0) LINE(whole, "output:");
  if (d->snapshots > 0) LINE(whole, "  snapshots: %g", clamp(round(d->snapshots), 1, 1e6));
  if (d->history > 0) LINE(whole, "  history: %g", clamp(round(d->history), 1, 1e9));
}

void write_scene(Deck *d, const char *mesh_name, DeckScene *scene) {
  Writing *w = &(Writing){d, .scene = scene};
  const Place whole = IN_FILE(d->path);
  const char *mesh = quoted(d, mesh_name);
  FOR_ITEMS (f, d->findings)
    if (f->verdict == APPROXIMATED) LINE(f->place, "# Unlike the deck: %s", quoted(d, f->text));
  LINE(whole, "materials:");
  FOR_ITEMS (m, d->materials) LINE(m->place, "  %s: {%s}", quoted(d, m->name), m->keys);
  LINE(whole, "bodies:");
  FOR_ITEMS (body, d->bodies)
    if (body->own_motion && !body->nodal)
      start_nodes(d, (Item){body->own_motion, body->place}, &body->nodes);
  for (size_t b = 0; b < d->bodies.count; b++) write_body(w, (int32_t)b, mesh);
  write_list(w, "", "walls", &d->walls);
  write_list(w, "", "ties", &d->ties);
  write_list(w, "", "probes", &d->probes);
  FOR_ITEMS (section, d->sections) LINE(section->place, "%s", section->keys);
  write_contact(w, whole);
  write_controls(w, whole);
  scene->text = (Bytes){w->text.at, w->text.count};
}

// The figures come from history.csv, so that they are the user's own. The peaks come from the
// gauges, which see every step.
#include "outcome.h"

#include "contact/gauges.h"
#include "history_table.h"

typedef struct {
  int column;
  Vec3 last;
  double peak, peak_time; // of its length
} Tracked;

typedef enum { VELOCITY, CONTACT, WALL, REACTION, ERODED, RESIDUAL, QUANTITIES } Quantity;
static const char *const HEADINGS[QUANTITIES] = {"velocity_x[",   "contact_force_x[",
                                                 "wall_force_x[", "reaction_x[",
                                                 "eroded_mass[",  "residual_velocity_x["};

// Each quantity's columns are in the scene's order.
typedef struct {
  HistoryTable table;
  LIST(Tracked) of[QUANTITIES];
} Outcome;

static aug_status read_outcome(Outcome *o, const char *path, aug_error *error) {
  HistoryTable *t = &o->table;
  TRY(open_history_table(t, path, error));
  for (Quantity q = 0; q < QUANTITIES; q++)
    for (int c = 0; (size_t)c + 2 < t->name.count; c++)
      if (column_begins(t, c, HEADINGS[q])) PUSH(&t->pool, o->of[q], (Tracked){c});
  REQUIRE(next_row(t), IN_FILE(path), "it has no rows");
  do
    for (Quantity q = 0; q < QUANTITIES; q++)
      FOR_ITEMS (v, o->of[q]) {
        v->last = vector_at(t, v->column);
        if (norm(v->last) > v->peak) v->peak = norm(v->last), v->peak_time = t->row[0];
      }
  while (next_row(t));
  return AUG_OK;
}

// A row's mean is the greater only if the gauges were not there when it was written.
static void raise_peaks(Outcome *o, const Gauge *gauge) {
  for (Quantity q = CONTACT; q <= REACTION; q++)
    FOR_ITEMS (v, o->of[q]) {
      if (gauge->peak > v->peak) v->peak = gauge->peak, v->peak_time = gauge->peak_time;
      gauge++;
    }
}

static const Tracked *tracked(const Outcome *o, Quantity q, size_t index) {
  return index < o->of[q].count ? &o->of[q].at[index] : NULL;
}

static json_t *last_vector(const Tracked *v) {
  return v ? json_vector(v->last.x, v->last.y, v->last.z) : json_null();
}

static json_t *with_force(json_t *json, const char *key, const char *peak_key, const Tracked *v) {
  put(json, key, last_vector(v));
  put(json, peak_key, json_number(v ? v->peak : NAN));
  put(json, "peak_time", json_number(v ? v->peak_time : NAN));
  return json;
}

static json_t *describe_body(const Outcome *o, const Body *body, size_t index, double mass) {
  const Tracked *eroded = tracked(o, ERODED, index);
  const Tracked *left = tracked(o, eroded || body->material.erodes ? RESIDUAL : VELOCITY, index);
  json_t *json =
      json_pack("{so so so so so}", "mass", json_number(mass), "eroded_mass",
                json_number(eroded                  ? eroded->last.x
                            : body->material.erodes ? NAN
                                                    : 0),
                "velocity", last_vector(tracked(o, VELOCITY, index)), "residual_velocity",
                last_vector(left), "residual_speed", json_number(left ? norm(left->last) : NAN));
  return with_force(json, "contact_force", "peak_contact_force", tracked(o, CONTACT, index));
}

void describe_outcome(const char *history, const Gauge *gauges, const Scene *scene,
                      const Assembly *a, json_t *summary) {
  Outcome o = {0};
  if (read_outcome(&o, history, &(aug_error){0}) == AUG_OK) {
    if (gauges) raise_peaks(&o, gauges);
    json_t *bodies = json_object(), *walls = json_object(), *supports = json_object();
    for (int32_t i = 0; i < scene->body_count; i++)
      put(bodies, scene->body[i].name,
          describe_body(&o, &scene->body[i], (size_t)i, body_mass(scene, a, i)));
    for (int32_t i = 0; i < scene->wall_count; i++)
      put(walls, scene->wall[i].name,
          with_force(json_object(), "force", "peak_force", tracked(&o, WALL, (size_t)i)));
    for (size_t i = 0; i < scene->supports.count; i++)
      put(supports, scene->supports.at[i],
          with_force(json_object(), "reaction", "peak_reaction", tracked(&o, REACTION, i)));
    put(summary, "bodies", bodies);
    put(summary, "walls", walls);
    put(summary, "constraints", supports);
  }
  close_history_table(&o.table);
}

// Recognises an earlier scene's weights in today's. That scene divided gravity by a `mass_factor`,
// and a deck's rigid body had the factor in its density. Forces made up the point masses' weights.
#include "weights.h"

#include "math/curve.h"
#include "output/identity.h"

#define ROUND_OFF 1e-9

static json_t *body_in(const json_t *model, int32_t body) {
  return json_array_get(json_object_get(model, "bodies"), (size_t)body);
}

static const json_t *material_of(const json_t *model, int32_t body) {
  return json_object_get(json_object_get(model, "materials"),
                         text_at(body_in(model, body), "material", ""));
}

static bool has_factor_in_density(const Material *was, const Material *is) {
  return is_rigid(was) && is_rigid(is) && was->added_density == 0 && is->added_density != 0 &&
         fabs(was->elastic.density - is->elastic.density) <= ROUND_OFF * is->elastic.density;
}

static void restate_densities(const Scene *stored, const Scene *today, json_t *model) {
  bool any = false;
  for (int32_t b = 0; b < today->body_count; b++)
    if (has_factor_in_density(&stored->body[b].material, &today->body[b].material))
      any = true;
    else if (!json_equal(material_of(stored->resolved, b), material_of(today->resolved, b)))
      return;
  if (!any) return;
  json_object_set(model, "materials", json_object_get(today->resolved, "materials"));
  for (int32_t b = 0; b < today->body_count; b++)
    json_object_set(body_in(model, b), "material",
                    json_object_get(body_in(today->resolved, b), "material"));
}

static Vec3 integral_over(const Scene *s, const Condition *c, Window time) {
  return scale(duration(time) * curve_mean(s->knots.at, c->curve, time.start, time.end, 0),
               c->direction);
}

// The sum of the integrals of those conditions that are of one kind.
static Vec3 integral_of(const Scene *s, Range conditions, ConditionKind kind, Window time) {
  Vec3 sum = zero3();
  FOR_EACH (i, conditions) {
    const Condition *c = &s->conditions.at[i];
    if (c->kind == kind && !c->turns)
      sum = add(sum, integral_over(s, c, common_time(time, c->window)));
  }
  return sum;
}

// The integral of a body's gravity.
static Vec3 fall_of(const Scene *s, int32_t body, Window time) {
  Vec3 sum = scale(duration(time), s->gravity.acceleration);
  FOR_EACH (i, s->gravity.curves) sum = add(sum, integral_over(s, &s->conditions.at[i], time));
  FOR_ITEMS (load, s->body[body].loads)
    sum = add(sum, integral_of(s, load->conditions, LOAD_GRAVITY, time));
  return sum;
}

// The forces for point masses list their nodes, or are on a whole rigid body.
static Vec3 impulse_on(const Scene *s, int32_t body, Window time) {
  Vec3 sum = zero3();
  FOR_ITEMS (load, s->body[body].loads) {
    double nodes = 0;
    FOR_ITEMS (run, load->nodes.listed) nodes += (double)(run->of[1] - run->of[0] + 1);
    sum = add_scaled(sum, load->shared || load->nodes.lists_faces ? 1 : rmax(nodes, 1),
                     integral_of(s, load->conditions, LOAD_FORCE, time));
  }
  return sum;
}

// All the mass that no `mass_factor` multiplies.
static double point_mass_of(const Scene *s, const Assembly *a, int32_t body) {
  const Material *m = &s->body[body].material;
  double mass = body_mass(s, a, body);
  for (int32_t e = a->first_element[body]; e < a->first_element[body + 1]; e++)
    mass -= own_density(m) * volume_of(a, e);
  return mass;
}

static bool has_same_weights(const Scene *stored, const Scene *today, const Assembly *a) {
  enum { SPANS = 64 };
  Vec3 gained[SPANS] = {0}; // by the point masses, whose forces may be listed under any body
  double size = 0;
  for (int32_t b = 0; b < today->body_count; b++) {
    const Material *m = &today->body[b].material;
    const double points = point_mass_of(today, a, b);
    for (int i = 0; i < SPANS; i++) {
      const Window time = {i * today->time.end / SPANS, (i + 1) * today->time.end / SPANS};
      const Vec3 was = fall_of(stored, b, time), is = fall_of(today, b, time);
      const Vec3 before = impulse_on(stored, b, time), now = impulse_on(today, b, time);
      if (norm(sub(scale(m->elastic.density, was), scale(own_density(m), is))) >
          ROUND_OFF * own_density(m) * norm(is))
        return false;
      gained[i] = add_scaled(add(gained[i], sub(now, before)), points, sub(is, was));
      size = rmax(size, norm(now) + body_mass(today, a, b) * norm(is));
    }
  }
  for (int i = 0; i < SPANS; i++)
    if (norm(gained[i]) > ROUND_OFF * size) return false;
  return stored->gravity.rise_time == today->gravity.rise_time;
}

// Without the loads that may be weights.
static json_t *other_loads(const json_t *body, bool has_point_masses) {
  json_t *others = json_array(), *load;
  size_t i;
  json_array_foreach(json_object_get(body, "loads"), i, load) {
    if (!json_object_get(load, "gravity") && !(has_point_masses && json_object_get(load, "force")))
      json_array_append(others, load);
  }
  return others;
}

static void take_key(json_t *to, const json_t *from, const char *key, bool *changed) {
  json_t *was = json_object_get(to, key), *is = json_object_get(from, key);
  *changed |= was != is && !json_equal(was, is);
  if (json_object_set(to, key, is) != 0) json_object_del(to, key);
}

bool restate_weights(const Scene *stored, const Scene *today, const Assembly *a, json_t *model) {
  if (!a->added_mass || stored->body_count != today->body_count) return false;
  restate_densities(stored, today, model);
  if (!has_same_weights(stored, today, a)) return false;
  json_t *own = scene_identity(today, a);
  bool has_point_masses = false, changed = false, reloaded = false;
  for (const Body *body = today->body; body < today->body + today->body_count; body++)
    has_point_masses |= body->masses.count || body->given.mass > 0;
  take_key(model, own, "gravity", &changed);
  for (int32_t b = 0; b < today->body_count; b++) {
    json_t *was = body_in(model, b), *is = body_in(own, b);
    json_t *before = other_loads(was, has_point_masses), *now = other_loads(is, has_point_masses);
    if (json_equal(before, now)) take_key(was, is, "loads", &reloaded);
    json_decref(before), json_decref(now);
  }
  json_decref(own);
  if (reloaded) put(model, "selected_nodes", json_null());
  return changed || reloaded;
}

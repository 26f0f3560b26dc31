// Names, curves and room for the members of a list.
#include "lists.h"

void *allocate_members(const Section *s, Pool *pool, size_t size) {
  void *items = pool_allocate(pool, member_count(s) + 1, size);
  if (!items) reject(s->diagnostic, s->place, OUT_OF_MEMORY);
  return items;
}

// The members read so far have their names in the resolved list.
const char *read_name(const Section *all, const Section *s, const char *kind, Lookup *names,
                      Scene *scene) {
  size_t earlier = json_array_size(all->resolved) - 1;
  const char *name = read_text(s, "name");
  if (!name) name = pool_printf(&scene->pool, "%s%zu", kind, earlier);
  if (!name) reject(s->diagnostic, s->place, OUT_OF_MEMORY);
  if (!name || s->diagnostic->status) return "";
  FOR_MATCHES (i, names, hash_name(name))
    if (strcmp(json_string_value(json_object_get(json_array_get(all->resolved, (size_t)i), "name")),
               name) == 0)
      reject(s->diagnostic, key_place(s, "name"), "the %s on line %d is also named '%s'", kind,
             (int)all->node->entries.at[i].value->place.line, name);
  if (!lookup_add(&scene->pool, names, hash_name(name)))
    reject(s->diagnostic, s->place, OUT_OF_MEMORY);
  json_object_set_new(s->resolved, "name", json_string(name));
  return name;
}

Curve read_curve(const Section *s, const char *key, const char *over, Limits limits, Scene *scene) {
  Curve curve = {(int32_t)scene->knots.count, 0};
  Section table = has_list(s, key) ? read_list(s, key) : (Section){0};
  if (has_list(s, key) && member_count(&table) == 0)
    reject(s->diagnostic, table.place, "the table '%s' is empty", key);
  do {
    Knot knot = {0};
    if (member_count(&table))
      read_row(&table, (size_t)curve.count, limits, &knot.x, &knot.y);
    else
      knot.y = read_number(s, key, limits, REQUIRED);
    if (table.node && curve.count && knot.x <= scene->knots.at[scene->knots.count - 1].x)
      reject(s->diagnostic, table.node->entries.at[curve.count].value->place,
             "the table '%s' goes backwards: its %s must rise, but %.15g follows %.15g", key, over,
             knot.x, scene->knots.at[scene->knots.count - 1].x);
    if (!PUSHED(&scene->pool, scene->knots, knot)) reject(s->diagnostic, s->place, OUT_OF_MEMORY);
  } while ((size_t)++curve.count < member_count(&table) && s->diagnostic->status == AUG_OK);
  return curve;
}

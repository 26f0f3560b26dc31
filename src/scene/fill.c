// Turns JSON into nodes, and merges them into a tree.
#include "fill.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static aug_status new_scalar(Pool *pool, const char *text, Place place, const Node **scalar,
                             aug_error *error) {
  Node *node;
  NEW(pool, node, 1);
  *node = (Node){NODE_SCALAR, place, text ? pool_text(pool, text, strlen(text)) : NULL};
  REQUIRE(node->text, NOWHERE, OUT_OF_MEMORY);
  *scalar = node;
  return AUG_OK;
}

static aug_status copy_scalar(Pool *pool, const json_t *value, Place place, const Node **scalar,
                              aug_error *error) {
  char *dumped = json_is_string(value) ? NULL : json_dumps(value, JSON_ENCODE_ANY);
  const aug_status status =
      new_scalar(pool, dumped ? dumped : json_string_value(value), place, scalar, error);
  free(dumped);
  return status;
}

// Keys may be in any letter case, but two materials' names may differ in nothing else.
static Entry *entry_named(const Node *map, size_t count, const char *key) {
  Entry *found = NULL;
  for (Entry *entry = map->entries.at; entry && entry < map->entries.at + count; entry++) {
    if (strcmp(entry->key->text, key) == 0) return entry;
    if (!found && strcasecmp(entry->key->text, key) == 0) found = entry;
  }
  return found;
}

static aug_status fill_map(Pool *pool, const json_t *values, Place place, Node *map,
                           aug_error *error) {
  const size_t given = map->entries.count;
  const char *key;
  const json_t *value;
  json_object_foreach((json_t *)values, key, value) {
    Entry added = {0}, *entry = entry_named(map, given, key);
    TRY(fill_tree(pool, value, place, entry ? &entry->value : &added.value, error));
    if (entry) continue;
    TRY(new_scalar(pool, key, place, &added.key, error));
    PUSH(pool, map->entries, added);
  }
  return AUG_OK;
}

aug_status fill_tree(Pool *pool, const json_t *values, Place place, const Node **tree,
                     aug_error *error) {
  const Node *given = *tree;
  if (given && (given->null || (given->kind == NODE_SCALAR && !*given->text))) given = NULL;
  const NodeKind kind = json_is_object(values)  ? NODE_MAP
                        : json_is_array(values) ? NODE_LIST
                                                : NODE_SCALAR;
  if (given && (given->kind != kind || kind == NODE_SCALAR)) return AUG_OK;
  if (kind == NODE_SCALAR) return copy_scalar(pool, values, place, tree, error);
  Node *copy;
  NEW(pool, copy, 1);
  *copy = (Node){kind, given ? given->place : place, ""};
  *tree = copy;
  for (size_t i = 0; i < (given ? given->entries.count : json_array_size(values)); i++)
    PUSH(pool, copy->entries, given ? given->entries.at[i] : (Entry){0});
  if (kind == NODE_MAP) return fill_map(pool, values, place, copy, error);
  for (size_t i = 0; i < copy->entries.count && i < json_array_size(values); i++)
    TRY(fill_tree(pool, json_array_get(values, i), place, &copy->entries.at[i].value, error));
  return AUG_OK;
}

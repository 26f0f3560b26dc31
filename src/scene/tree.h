// A YAML document as a tree that remembers its lines, with anchors and merge keys resolved.
#pragma once

#include "support/text.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node Node;

typedef struct {
  const Node *key; // NULL in a list
  const Node *value;
} Entry;

struct Node {
  NodeKind kind;
  Place place;
  const char *text; // "" unless a scalar
  LIST(Entry) entries;
  size_t weight; // nodes in all, with aliases written out
};

// The text must be UTF-8.
aug_status parse_tree(Pool *pool, Bytes text, const char *file, const Node **root,
                      aug_error *error);

// Applies "a.b.0.c=value". Whatever else refers to the nodes along that path keeps the old ones.
aug_status override_tree(Pool *pool, const char *setting, const Node **root, aug_error *error);

// The value of a map's key in any letter case, or NULL.
const Node *find_value(const Node *map, const char *key);

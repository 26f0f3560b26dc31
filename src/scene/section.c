// Reads typed values, and records them with their defaults.
#include "section.h"

#include <strings.h>

const Limits ANY_NUMBER = {-INFINITY, INFINITY, true, "finite"};
const Limits POSITIVE = {0, INFINITY, true, "above 0"};
const Limits NOT_NEGATIVE = {0, INFINITY, false, "0 or more"};

static bool is_blank(const Node *node) {
  return node->null || (node->kind == NODE_SCALAR && !*node->text);
}

// A key that is null counts as left out. But a name is always the text that was typed.
static const Node *value_of(const Section *s, const char *key) {
  const Node *node = find_value(s->node, key);
  return node && node->null && find_name(key, NAMES("name", "material", "group")) < 0 ? NULL : node;
}

const char *as_typed(const Section *s, const char *key, size_t index) {
  const Node *node = value_of(s, key);
  if (node && index < node->entries.count) node = node->entries.at[index].value;
  return node ? node->text : "";
}

static void reject_type(const Section *s, const char *key, const Node *node, const char *wanted) {
  if (node->kind == NODE_SCALAR && *node->text)
    reject(s->diagnostic, node->place, "'%s' must be %s, not '%.60s'%s", key, wanted, node->text,
           decimal_comma_hint(node->text, strlen(node->text)));
  else if (node->kind == NODE_LIST)
    reject(s->diagnostic, node->place, "'%s' must be %s, not a list of %zu", key, wanted,
           node->entries.count);
  else
    reject(s->diagnostic, node->place, "'%s' must be %s, not %s", key, wanted,
           node->kind == NODE_MAP ? "a map" : "empty");
}

void allow_keys(const Section *s, const char *const *keys) {
  for (size_t i = 0; keys && i < member_count(s); i++) {
    const Entry *entry = &s->node->entries.at[i];
    const Node *key = entry->key;
    double number;
    if (is_blank(entry->value) && parse_real(key->text, strlen(key->text), &number))
      reject(s->diagnostic, key->place,
             "'%s' stands alone in '%s' (write decimals with a point, not a comma)", key->text,
             s->name);
    else if (find_name(key->text, keys) < 0)
      reject(s->diagnostic, key->place, "unknown key '%s' in '%s'%s", key->text, s->name,
             suggest(key->text, keys).text);
    for (size_t j = 0; j < i && !entry->merged && s->diagnostic->status == AUG_OK; j++)
      if (strcasecmp(s->node->entries.at[j].key->text, key->text) == 0)
        reject(s->diagnostic, key->place, "the key '%s' is repeated", key->text);
  }
}

static Section open_node(const Section *parent, const char *name, const Node *node, NodeKind kind,
                         json_t *resolved, const char *const *keys) {
  Section s = {NULL, name, node ? node->place : parent->place, resolved, parent->diagnostic};
  if (node && node->kind == kind)
    s.node = node;
  else if (node && !is_blank(node))
    reject_type(parent, name, node, kind == NODE_MAP ? "a map of keys" : "a list");
  allow_keys(&s, keys);
  return s;
}

// The parent keeps the value alive.
static json_t *record(const Section *s, const char *key, json_t *value) {
  int failed = key ? json_object_set_new(s->resolved, key, value)
                   : json_array_append_new(s->resolved, value);
  return failed ? NULL : value;
}

Section root_section(const Node *root, json_t *resolved, Diagnostic *diagnostic,
                     const char *const *keys) {
  Section outside = {.diagnostic = diagnostic};
  return open_node(&outside, "the scene", root, NODE_MAP, resolved, keys);
}

Section read_section(const Section *parent, const char *key, const char *const *keys) {
  return open_node(parent, key, value_of(parent, key), NODE_MAP, record(parent, key, json_object()),
                   keys);
}

Section read_list(const Section *parent, const char *key) {
  return open_node(parent, key, value_of(parent, key), NODE_LIST, record(parent, key, json_array()),
                   NULL);
}

size_t member_count(const Section *s) { return s->node ? s->node->entries.count : 0; }

Section read_member(const Section *s, size_t index, const char *const *keys) {
  const Entry *entry = &s->node->entries.at[index];
  const char *key = entry->key ? entry->key->text : NULL;
  if (!key && entry->value->kind != NODE_MAP)
    reject(s->diagnostic, entry->value->place, "each item of '%s' must be a map of keys", s->name);
  return open_node(s, key ? key : s->name, entry->value, NODE_MAP, record(s, key, json_object()),
                   keys);
}

bool has_key(const Section *s, const char *key) { return value_of(s, key) != NULL; }

bool has_list(const Section *s, const char *key) {
  const Node *node = value_of(s, key);
  return node && node->kind == NODE_LIST;
}

size_t list_size(const Section *s, const char *key) {
  return has_list(s, key) ? value_of(s, key)->entries.count : 0;
}

bool has_map(const Section *s, const char *key) {
  const Node *node = value_of(s, key);
  return node && node->kind == NODE_MAP;
}

bool require_key(const Section *s, const char *key) {
  if (!has_key(s, key)) reject(s->diagnostic, s->place, "'%s' needs the key '%s'", s->name, key);
  return has_key(s, key);
}

Place key_place(const Section *s, const char *key) {
  const Node *node = value_of(s, key);
  return node ? node->place : s->place;
}

int read_alternative(const Section *s, const char *const *keys) {
  int found = -1;
  for (int i = 0; keys[i]; i++) {
    if (!has_key(s, keys[i])) continue;
    if (found >= 0)
      reject(s->diagnostic, key_place(s, keys[i]), "'%s' and '%s' cannot stand together",
             keys[found], keys[i]);
    found = i;
  }
  if (found < 0)
    reject(s->diagnostic, s->place, "a key is missing in '%s'%s", s->name, suggest("", keys).text);
  return found < 0 ? 0 : found;
}

static double number_in(const Section *s, const char *key, const Node *node, Limits limits) {
  double value = 0;
  if (!scalar_number(node, &value)) {
    reject_type(s, key, node, "a finite number");
    return 0;
  }
  bool inside = limits.open ? value > limits.low && value < limits.high
                            : value >= limits.low && value <= limits.high;
  if (!inside)
    reject(s->diagnostic, node->place, "'%s' must be %s, not %s", key, limits.meaning, node->text);
  return inside ? value : 0;
}

// The node of a key that is there. One that is not is an error if it has no fallback.
static const Node *value_or_fallback(const Section *s, const char *key, double fallback) {
  if (isnan(fallback)) require_key(s, key);
  return value_of(s, key);
}

double read_number(const Section *s, const char *key, Limits limits, double fallback) {
  const Node *node = value_or_fallback(s, key, fallback);
  if (!node && !isfinite(fallback)) return 0;
  double value = node ? number_in(s, key, node, limits) : fallback;
  record(s, key, json_real(value));
  return value;
}

int32_t read_count(const Section *s, const char *key, int32_t low, int32_t high, double fallback) {
  double value = read_number(s, key, ANY_NUMBER, fallback);
  if (value != floor(value) || value < low || value > high) {
    reject(s->diagnostic, key_place(s, key), "'%s' must be a whole number from %d to %d, not %s",
           key, low, high, as_typed(s, key, 0));
    return low;
  }
  record(s, key, json_integer((json_int_t)value));
  return (int32_t)value;
}

void read_numbers(const Section *s, const char *key, Limits limits, int count, double *values) {
  const Node *node = value_or_fallback(s, key, REQUIRED);
  bool listed = node && node->kind == NODE_LIST;
  if (listed && node->entries.count != (size_t)count)
    reject(s->diagnostic, node->place, "'%s' must be a list of %d numbers, not of %zu", key, count,
           node->entries.count);
  json_t *list = record(s, key, json_array());
  for (int i = 0; i < count; i++) {
    bool readable = node && s->diagnostic->status == AUG_OK;
    values[i] = readable ? number_in(s, key, listed ? node->entries.at[i].value : node, limits) : 0;
    json_array_append_new(list, json_real(values[i]));
  }
}

int read_some_numbers(const Section *s, const char *key, Limits limits, int most, double *values) {
  const size_t count = has_list(s, key) ? list_size(s, key) : 1;
  if (count < 1 || count > (size_t)most) {
    reject(s->diagnostic, key_place(s, key), "'%s' must be a list of 1 to %d numbers, not of %zu",
           key, most, count);
    return 0;
  }
  read_numbers(s, key, limits, (int)count, values);
  return (int)count;
}

Vec3 read_vector(const Section *s, const char *key, Limits limits, double fallback) {
  const Node *node = value_or_fallback(s, key, fallback);
  double v[3] = {0};
  if (node && node->kind != NODE_LIST) reject_type(s, key, node, "a list of 3 numbers");
  if (node) read_numbers(s, key, limits, 3, v);
  Vec3 value = vec3(v[0], v[1], v[2]);
  if (!node && isfinite(fallback)) {
    value = vec3(fallback, fallback, fallback);
    record(s, key, json_vector(value.x, value.y, value.z));
  }
  return value;
}

Vec3 read_direction(const Section *s, const char *key) {
  Vec3 direction = unit(read_vector(s, key, ANY_NUMBER, REQUIRED));
  if (norm(direction) < 0.5) reject(s->diagnostic, key_place(s, key), "'%s' has no direction", key);
  return direction;
}

void read_row(const Section *list, size_t index, Limits limits, double *x, double *y) {
  const Node *row = list->node->entries.at[index].value;
  if (row->kind != NODE_LIST || row->entries.count != 2) {
    reject(list->diagnostic, row->place, "each row of '%s' must be a pair, as in [0, 1]",
           list->name);
    return;
  }
  *x = number_in(list, list->name, row->entries.at[0].value, ANY_NUMBER);
  *y = number_in(list, list->name, row->entries.at[1].value, limits);
  record(list, NULL, json_pack("[ff]", *x, *y));
}

bool read_flag(const Section *s, const char *key, bool fallback) {
  const int word = find_name(as_typed(s, key, 0), NAMES("no", "yes", "off", "on", "n", "y"));
  const bool flag = word >= 0 ? word % 2 : read_choice(s, key, NAMES("false", "true"), fallback);
  record(s, key, json_boolean(flag));
  return flag;
}

const char *read_text(const Section *s, const char *key) {
  const Node *node = value_of(s, key);
  if (!node) return NULL;
  if (!*node->text) reject_type(s, key, node, "a name");
  record(s, key, json_string(node->text));
  return node->text;
}

int read_choice(const Section *s, const char *key, const char *const *names, int fallback) {
  if (fallback < 0) require_key(s, key);
  const char *word = read_text(s, key);
  int choice = word ? find_name(word, names) : fallback;
  if (word && choice < 0)
    reject(s->diagnostic, key_place(s, key), "unknown %s '%s'%s", key, word,
           suggest(word, names).text);
  if (choice < 0) return 0;
  record(s, key, json_string(names[choice]));
  return choice;
}

static int place_of_name(const char *word, const char *const *names, const Lookup *index) {
  FOR_MATCHES (i, index, hash_name(word))
    if (strcmp(names[i], word) == 0) return i;
  return -1;
}

int read_indexed_choice(const Section *s, const char *key, const char *const *names,
                        const Lookup *index) {
  const char *word = read_text(s, key);
  const int found = word ? place_of_name(word, names, index) : -1;
  return found >= 0 ? found : read_choice(s, key, names, -1);
}

void read_choices(const Section *s, const char *key, const char *const *names, const Lookup *index,
                  int count, int *choices) {
  Section list = read_list(s, key);
  if (require_key(s, key) && member_count(&list) != (size_t)count)
    reject(s->diagnostic, list.place, "'%s' must be a list of %d names", key, count);
  for (int i = 0; i < count; i++) {
    choices[i] = 0;
    if (!list.node || s->diagnostic->status != AUG_OK) continue;
    const Node *item = list.node->entries.at[i].value;
    const int found = place_of_name(item->text, names, index);
    choices[i] = imax(found, 0);
    if (found < 0)
      reject(s->diagnostic, item->place, "unknown name '%s' in '%s'%s", item->text, key,
             suggest(item->text, names).text);
    record(&list, NULL, json_string(item->text));
  }
}

unsigned read_subset(const Section *s, const char *key, const char *const *names) {
  Section list = read_list(s, key);
  unsigned chosen = list.node ? 0 : ~0U;
  for (size_t i = 0; i < member_count(&list) && s->diagnostic->status == AUG_OK; i++) {
    const Node *item = list.node->entries.at[i].value;
    int index = find_name(item->text, names);
    if (index >= 0)
      chosen |= 1U << index;
    else
      reject(s->diagnostic, item->place, "unknown name '%s' in '%s'%s", item->text, key,
             suggest(item->text, names).text);
  }
  for (int i = 0; names[i]; i++)
    if (chosen >> i & 1) record(&list, NULL, json_string(names[i]));
  return chosen;
}

// Our values as Jansson's.
#pragma once

#include "error.h"

#include <jansson.h>
#include <math.h>

// Any bytes, such as a file's name, become valid text.
json_t *json_text(const char *text);

// Null if it is not finite, which JSON cannot say.
json_t *json_number(double value);
json_t *json_vector(double x, double y, double z);

#define JSON_STYLE JSON_INDENT(2)

// Replaces the file, and takes over the value.
aug_status save_json(const char *path, json_t *json, aug_error *error);

// The caller owns the result.
aug_status load_json(const char *path, json_t **json, aug_error *error);

// The object takes over the value.
static inline void put(json_t *object, const char *key, json_t *value) {
  json_object_set_new(object, key, value);
}

static inline const char *text_at(const json_t *object, const char *key, const char *otherwise) {
  const char *text = json_string_value(json_object_get(object, key));
  return text ? text : otherwise;
}

// NAN if it is no number.
static inline double number_at(const json_t *object, const char *key) {
  const json_t *value = json_object_get(object, key);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

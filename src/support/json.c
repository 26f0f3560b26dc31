// Saves and loads JSON files, and makes values that are always valid.
#include "json.h"

#include "replace.h"
#include "text.h"

#include <math.h>

json_t *json_text(const char *text) {
  SCOPED Pool pool = {0};
  Bytes utf8 = as_utf8(&pool, (Bytes){(char *)text, strlen(text)});
  return utf8.at ? json_string(utf8.at) : json_null();
}

json_t *json_number(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *json_vector(double x, double y, double z) {
  return json_pack("[ooo]", json_number(x), json_number(y), json_number(z));
}

static void dump(FILE *file, const void *json) {
  json_dumpf(json, file, JSON_STYLE);
  fputc('\n', file);
}

aug_status save_json(const char *path, json_t *json, aug_error *error) {
  aug_status status = replace_file(path, dump, json, error);
  json_decref(json);
  return status;
}

aug_status load_json(const char *path, json_t **json, aug_error *error) {
  SCOPED Pool pool = {0};
  Bytes text;
  json_error_t cause;
  *json = NULL;
  TRY(read_file(&pool, path, &text, error));
  *json = json_loadb(text.at, text.size, 0, &cause);
  REQUIRE(*json, ((Place){path, cause.line > 0 ? cause.line : 0}), "this is not JSON: %s",
          cause.text);
  return AUG_OK;
}

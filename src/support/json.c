#include "json.h"

#include "text.h"

json_t *json_text(const char *text) {
  SCOPED Pool pool = {0};
  Bytes utf8 = as_utf8(&pool, (Bytes){(char *)text, strlen(text)});
  return utf8.at ? json_string(utf8.at) : json_null();
}

json_t *json_number(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *json_vector(Vec3 v) {
  return json_pack("[ooo]", json_number(v.x), json_number(v.y), json_number(v.z));
}

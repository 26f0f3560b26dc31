// Reads the settings that say how to run a scene.
#include "options.h"

#include "support/text.h"

#include <string.h>
#include <strings.h>

#define PREFIX "options."

aug_options aug_default_options(void) { return (aug_options){.backend = AUG_BACKEND_AUTO}; }

static aug_status apply_option(const char *setting, Pool *pool, aug_options *options,
                               NamedOptions *named, aug_error *error) {
  enum { BACKEND, THREADS, SIMD, MAX_THREADS = 1024 };
  static const char *const KEYS[] = {"backend", "threads", "simd", NULL};
  static const char *const BACKENDS[] = {"auto", "cpu", "cuda", NULL};
  const Place place = IN_FILE(pool_printf(pool, "--set %s", setting));
  char *key = pool_printf(pool, "%s", setting + strlen(PREFIX));
  REQUIRE(place.file && key, NOWHERE, OUT_OF_MEMORY);
  char *value = strchr(key, '=');
  REQUIRE(value, place, "write a setting as KEY=VALUE");
  *value++ = '\0';

  int64_t number;
  switch (find_name(key, KEYS)) {
  case BACKEND:
    number = find_name(value, BACKENDS);
    REQUIRE(number >= 0, place, "unknown backend '%s'%s", value, suggest(value, BACKENDS).text);
    options->backend = (aug_backend)number;
    return AUG_OK;
  case THREADS:
    REQUIRE(parse_integer(value, strlen(value), &number) && number >= 0 && number <= MAX_THREADS,
            place, "'threads' must be a whole number from 0 to %d", MAX_THREADS);
    options->threads = (int)number;
    return AUG_OK;
  case SIMD: named->simd = value; return AUG_OK;
  default: return BAD_INPUT(place, "unknown option '%s'%s", key, suggest(key, KEYS).text);
  }
}

aug_status resolve_options(const aug_options *given, Pool *pool, aug_options *options,
                           NamedOptions *named, aug_error *error) {
  *options = given ? *given : aug_default_options();
  *named = (NamedOptions){0};
  LIST(const char *) for_scene = {0};
  for (size_t i = 0; i < options->setting_count; i++) {
    const char *setting = options->settings[i];
    if (strncasecmp(setting, PREFIX, strlen(PREFIX)) == 0)
      TRY(apply_option(setting, pool, options, named, error));
    else
      PUSH(pool, for_scene, setting);
  }
  options->settings = for_scene.at;
  options->setting_count = for_scene.count;
  return AUG_OK;
}

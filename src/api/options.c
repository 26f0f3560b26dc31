// Reads the settings that say how to run a scene.
#include "options.h"

#include "support/text.h"

#include <string.h>
#include <strings.h>

#define PREFIX "options."

aug_options aug_default_options(void) { return (aug_options){.backend = AUG_BACKEND_AUTO}; }

static aug_status read_devices(const char *list, Place place, Pool *pool, Places *devices,
                               aug_error *error) {
  *devices = (Places){0};
  for (size_t length;; list += length + 1) {
    int64_t number;
    length = strcspn(list, ",");
    REQUIRE(parse_integer(list, length, &number) && number >= 0 && number <= INT16_MAX, place,
            "a device is a number from 0, and several are written as 0,2");
    PUSH(pool, *devices, (int32_t)number);
    if (!list[length]) return AUG_OK;
  }
}

static aug_status apply_option(const char *setting, Pool *pool, BackendChoice *choice, Drops *drops,
                               aug_error *error) {
  enum { BACKEND, THREADS, SIMD, GPU, DROP, MAX_THREADS = 1024 };
  static const char *const KEYS[] = {"backend", "threads", "simd", "device", "drop", NULL};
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
    choice->backend = (aug_backend)number;
    return AUG_OK;
  case THREADS:
    REQUIRE(parse_integer(value, strlen(value), &number) && number >= 0 && number <= MAX_THREADS,
            place, "'threads' must be a whole number from 0 to %d", MAX_THREADS);
    choice->threads = (int)number;
    return AUG_OK;
  case SIMD: choice->simd = value; return AUG_OK;
  case GPU: return read_devices(value, place, pool, &choice->devices, error);
  case DROP: PUSH(pool, *drops, value); return AUG_OK;
  default: return BAD_INPUT(place, "unknown option '%s'%s", key, suggest(key, KEYS).text);
  }
}

aug_status resolve_options(const aug_options *given, Pool *pool, aug_options *options,
                           BackendChoice *choice, Drops *drops, aug_error *error) {
  *options = given ? *given : aug_default_options();
  *choice = (BackendChoice){options->backend, options->threads};
  LIST(const char *) for_scene = {0};
  for (size_t i = 0; i < options->setting_count; i++) {
    const char *setting = pool_printf(pool, "%s", options->settings[i]);
    REQUIRE(setting, NOWHERE, OUT_OF_MEMORY);
    if (strncasecmp(setting, PREFIX, strlen(PREFIX)) == 0)
      TRY(apply_option(setting, pool, choice, drops, error));
    else
      PUSH(pool, for_scene, setting);
  }
  options->settings = for_scene.at;
  options->setting_count = for_scene.count;
  return AUG_OK;
}

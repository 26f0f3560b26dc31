#include "group.h"

#include <strings.h>

// Higher is a better match, and 0 is none.
static int match(const Group *group, const char *name) {
  int64_t number;
  int likeness = strcmp(group->name, name) == 0 ? 3
                 : strcasecmp(group->name, name) == 0
                     ? 2
                     : parse_integer(name, strlen(name), &number) && number == group->number;
  return likeness ? 4 * likeness + (group->dimension + 1) % 4 : 0;
}

aug_status find_group(const Mesh *mesh, const char *name, bool part, Place place,
                      const Group **group, aug_error *error) {
  SCOPED Pool scratch = {0};
  const char **names;
  NEW(&scratch, names, mesh->group.count + 1);
  int best = 0;
  for (size_t i = 0, count = 0; i < mesh->group.count; i++) {
    const Group *candidate = &mesh->group.at[i];
    if (part && candidate->dimension != 3) continue;
    names[count++] = candidate->name;
    if (match(candidate, name) <= best) continue;
    best = match(candidate, name);
    *group = candidate;
  }
  REQUIRE(best > 0, place, "the mesh has no %s '%s'%s", part ? "part" : "group", name,
          suggest(name, names).text);
  return AUG_OK;
}

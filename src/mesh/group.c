// Finds the group that a name or number means.
#include "group.h"

#include <strings.h>

// Higher is a better match, and 0 is none. Node sets and surfaces are numbered apart, so a number
// can be written "nodes 3" or "surface 3".
static int likeness(const Group *group, const char *name) {
  const char *kind = group->dimension == 2   ? "surface "
                     : group->dimension == 3 ? "part "
                                             : "nodes ";
  bool of_kind = strncasecmp(name, kind, strlen(kind)) == 0;
  const char *digits = of_kind ? name + strlen(kind) : name;
  int64_t number;
  if (strcasecmp(group->name, name) == 0) return strcmp(group->name, name) == 0 ? 3 : 2;
  return parse_integer(digits, strlen(digits), &number) && number && number == group->number;
}

aug_status find_group(const Mesh *mesh, const char *name, bool part, Place place,
                      const Group **group, aug_error *error) {
  SCOPED Pool scratch = {0};
  const char **names;
  NEW(&scratch, names, mesh->group.count + 1);
  int best = 0, numbered = 0;
  int64_t number;
  for (size_t i = 0, count = 0; i < mesh->group.count; i++) {
    const Group *candidate = &mesh->group.at[i];
    if (part && candidate->dimension != 3) continue;
    names[count++] = candidate->name;
    int match = likeness(candidate, name);
    numbered += match && candidate->dimension != 3 && parse_integer(name, strlen(name), &number);
    if (match) match += 4 * ((candidate->dimension + 1) % 4); // surfaces first, and parts last
    if (match > best) best = match, *group = candidate;
  }
  REQUIRE(best > 0, place, "the mesh has no %s '%s'%s", part ? "part" : "group", name,
          suggest(name, names).text);
  REQUIRE(numbered < 2, place,
          "several groups have the number %s; write 'nodes %s' or 'surface %s'", name, name, name);
  return AUG_OK;
}

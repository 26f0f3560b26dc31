// Keeps a mesh's groups, and finds the one that a name or number means.
#include "group.h"

#include <inttypes.h>
#include <strings.h>

aug_status add_group(Mesh *mesh, Group group, aug_error *error) {
  PUSH(&mesh->pool, mesh->group, group);
  REQUIRE(lookup_add(&mesh->pool, &mesh->group_by_name, hash_name(group.name)) &&
              lookup_add(&mesh->pool, &mesh->group_by_number, hash_number(group.number)),
          NOWHERE, OUT_OF_MEMORY);
  return AUG_OK;
}

// Node sets and surfaces are numbered apart, so a number can be written "nodes 3" or "surface 3".
static const char *kind_of(const Group *group) {
  return group->dimension == 2 ? "surface " : group->dimension == 3 ? "part " : "nodes ";
}

// Higher is a better match, and 0 is none.
static int likeness(const Group *group, const char *name) {
  const char *kind = kind_of(group);
  const char *digits = strncasecmp(name, kind, strlen(kind)) == 0 ? name + strlen(kind) : name;
  int64_t number;
  if (strcasecmp(group->name, name) == 0) return strcmp(group->name, name) == 0 ? 3 : 2;
  return parse_integer(digits, strlen(digits), &number) && number && number == group->number;
}

typedef struct {
  const Group *group;
  int match, namesakes; // the latter are the matches that are not parts
} Choice;

// Surfaces come first and parts last, and of equals the earliest.
static void consider(const Group *group, const char *name, bool part, Choice *best) {
  int match = part && group->dimension != 3 ? 0 : likeness(group, name);
  if (!match) return;
  best->namesakes += group->dimension != 3;
  match += 4 * ((group->dimension + 1) % 4);
  if (match > best->match || (match == best->match && group < best->group))
    best->match = match, best->group = group;
}

static Choice choose_group(const Mesh *mesh, const char *name, bool part) {
  Choice best = {0};
  const char *blank = strchr(name, ' '), *digits = blank ? blank + 1 : name;
  int64_t number = 0;
  const bool numbered = parse_integer(digits, strlen(digits), &number) && number;
  FOR_MATCHES (i, &mesh->group_by_name, hash_name(name))
    if (!numbered || mesh->group.at[i].number != number)
      consider(&mesh->group.at[i], name, part, &best);
  if (numbered)
    FOR_MATCHES (i, &mesh->group_by_number, hash_number(number))
      if (mesh->group.at[i].number == number) consider(&mesh->group.at[i], name, part, &best);
  if (!parse_integer(name, strlen(name), &number)) best.namesakes = 0;
  return best;
}

bool has_part(const Mesh *mesh, const char *name) { return choose_group(mesh, name, true).group; }

aug_status find_group(const Mesh *mesh, const char *name, bool part, Place place,
                      const Group **group, aug_error *error) {
  const Choice choice = choose_group(mesh, name, part);
  REQUIRE(choice.namesakes < 2, place,
          "several groups have the number %s; write 'nodes %s' or 'surface %s'", name, name, name);
  *group = choice.group;
  if (choice.group) return AUG_OK;
  SCOPED Pool scratch = {0};
  const char **names;
  NEW(&scratch, names, mesh->group.count + 1);
  for (size_t i = 0, count = 0; i < mesh->group.count; i++)
    if (!part || mesh->group.at[i].dimension == 3) names[count++] = mesh->group.at[i].name;
  return BAD_INPUT(place, "the mesh has no %s '%s'%s", part ? "part" : "group", name,
                   suggest(name, names).text);
}

const char *group_selector(const Mesh *mesh, const Group *group, Pool *pool) {
  const Choice choice = choose_group(mesh, group->name, group->dimension == 3);
  if ((choice.group == group && choice.namesakes < 2) || !group->number) return group->name;
  return pool_printf(pool, "%s%" PRId64, kind_of(group), group->number);
}

// Parts that have a section are taken as they are. The rest of the mesh is one region at first, and
// each sweep splits regions by the parts within them.
#include "division.h"

#include "surface.h"

#include <ctype.h>
#include <stdlib.h>

typedef struct {
  const Group *group;
  bool has_section;
  bool closed, connected; // it is made of whole pieces; it lies in one
  int32_t parent;         // the region that this sweep would take it from, or -1
  size_t owned, covered;  // its tets, as a region; and those of them that this sweep would take
} Part;

// Regions go by their parts' places, and the first part stands for the whole mesh.
typedef struct {
  const Mesh *mesh;
  Pool *pool;
  LIST(Part) part; // the largest first
  int32_t *owner;  // [tets]
  int32_t *claim;  // [tets] the latest sweep that would take it
} Division;

#define FOR_TETS(tet, part) FOR_ITEMS (tet, (part)->group->member)
#define FOR_PARTS(p, d) for (Part *p = (d)->part.at + 1; p < (d)->part.at + (d)->part.count; p++)

// As Abaqus/CAE and Gmsh make them up.
static bool is_generated(const char *name) {
  return *name == '_' || strstr(name, "._") ||
         (strncmp(name, "Volume", 6) == 0 && isdigit((unsigned char)name[6]));
}

// Of parts with the same tets, the first with a name of the user's stands for all.
static aug_status list_parts(Division *d, aug_error *error) {
  LIST(Keyed) order = {0};
  for (int32_t i = 0; i < (int32_t)d->mesh->group.count; i++) {
    const Group *g = &d->mesh->group.at[i];
    if (g->dimension == 3)
      PUSH(d->pool, order,
           (Keyed){~g->member.count << 32 | (uint32_t)g->member.at[0] << 1 | is_generated(g->name),
                   i});
  }
  sort_keyed(order.at, order.count);
  PUSH(d->pool, d->part, (Part){.owned = (size_t)d->mesh->element_count});
  for (size_t i = 0; i < order.count; i++) {
    const Group *g = &d->mesh->group.at[order.at[i].item],
                *last = d->part.at[d->part.count - 1].group;
    if (!last || last->member.count != g->member.count ||
        memcmp(last->member.at, g->member.at, g->member.count * sizeof(int32_t)) != 0)
      PUSH(d->pool, d->part, (Part){g});
    d->part.at[d->part.count - 1].has_section |= g->has_section;
  }
  return AUG_OK;
}

static aug_status compare_with_pieces(Division *d, aug_error *error) {
  const Mesh *mesh = d->mesh;
  int32_t *piece, pieces, *size, *seen;
  TRY(find_pieces(mesh->elements, mesh->element_count, mesh->node_count, d->pool, &piece, &pieces,
                  error));
  NEW(d->pool, size, pieces);
  NEW(d->pool, seen, pieces);
  for (int32_t t = 0; t < mesh->element_count; t++)
    size[piece[*element_at(mesh->elements, t).node]]++;
  FOR_PARTS (p, d) {
    size_t met = 0, tets = 0;
    FOR_TETS (tet, p) {
      const int32_t own = piece[*element_at(mesh->elements, *tet).node];
      if (seen[own] != p - d->part.at) met++, tets += (size_t)size[own];
      seen[own] = (int32_t)(p - d->part.at);
    }
    p->closed = tets == p->group->member.count, p->connected = met == 1;
  }
  return AUG_OK;
}

// Those of its tets that a region has.
static void take(Division *d, Part *p, int32_t region) {
  FOR_TETS (tet, p)
    if (d->owner[*tet] == region)
      d->owner[*tet] = (int32_t)(p - d->part.at), p->owned++, d->part.at[region].owned--;
}

// If it lies within one region, and no part before it has claimed any of it.
static void claim(Division *d, Part *p, int32_t sweep) {
  const int32_t parent = d->owner[p->group->member.at[0]];
  const Part *region = &d->part.at[parent];
  if (parent && (region >= p || region->has_section || is_generated(p->group->name))) return;
  FOR_TETS (tet, p)
    if (d->owner[*tet] != parent || d->claim[*tet] == sweep) return;
  FOR_TETS (tet, p) d->claim[*tet] = sweep;
  d->part.at[p->parent = parent].covered += p->group->member.count;
}

// A set within a body is often only a zone for output. It becomes a body if it is loose from the
// rest, or if such sets together make up the whole mesh, or a set of several pieces.
static bool split_regions(Division *d, int32_t sweep) {
  bool split = false;
  FOR_PARTS (p, d) p->parent = -1, p->covered = 0;
  for (int closed = 1; closed >= 0; closed--)
    FOR_PARTS (p, d)
      if (p->closed == closed) claim(d, p, sweep);
  FOR_PARTS (p, d) {
    if (p->parent < 0) continue;
    Part *region = &d->part.at[p->parent];
    const bool made_up =
        p->parent && region->covered == region->owned &&
        (!region->connected || region->group->member.count == (size_t)d->mesh->element_count);
    if (p->parent && !p->closed && !made_up) continue;
    take(d, p, p->parent);
    region->covered -= p->group->member.count;
    split = true;
  }
  return split;
}

// In the order of the mesh's groups. Afterwards a tet's owner is its body.
static aug_status list_bodies(Division *d, Pool *pool, MeshBodies *bodies, aug_error *error) {
  LIST(Keyed) order = {0};
  int32_t *body_of, *seen; // by region
  NEW(d->pool, body_of, d->part.count);
  NEW(d->pool, seen, d->part.count);
  for (int32_t i = 0; i < (int32_t)d->part.count; i++)
    if (d->part.at[i].owned) PUSH(d->pool, order, (Keyed){(uintptr_t)d->part.at[i].group - 1, i});
  sort_keyed(order.at, order.count);
  for (int32_t b = 0; b < (int32_t)order.count; b++) {
    const int32_t region = order.at[b].item;
    const Group *part = d->part.at[region].group;
    MeshBody body = {part};
    body_of[region] = b, seen[region] = b + 1;
    for (size_t i = 0; i < (part ? part->member.count : (size_t)d->mesh->element_count); i++) {
      const int32_t other = d->owner[part ? (size_t)part->member.at[i] : i];
      if (seen[other] != b + 1) PUSH(pool, body.excluded, d->part.at[other].group);
      seen[other] = b + 1;
    }
    PUSH(pool, *bodies, body);
  }
  for (int32_t t = 0; t < d->mesh->element_count; t++) d->owner[t] = body_of[d->owner[t]];
  return AUG_OK;
}

// A group goes to the bodies that have nodes of it to themselves, or else to one that shares them.
static aug_status deal_groups(const Division *d, Pool *pool, MeshBodies *bodies, aug_error *error) {
  const Mesh *mesh = d->mesh;
  int32_t *body; // of each node, plus 1; negated if others have it too
  NEW(d->pool, body, mesh->node_count);
  for (int32_t t = 0; t < mesh->element_count; t++) {
    const Element e = element_at(mesh->elements, t);
    for (const int32_t *n = e.node; n < e.node + e.corners; n++)
      body[*n] = !body[*n] || body[*n] == d->owner[t] + 1 ? d->owner[t] + 1 : -abs(body[*n]);
  }
  FOR_ITEMS (g, mesh->group) {
    bool dealt = g->dimension == 3;
    for (size_t i = 0; g->dimension < 3 && i < g->member.count; i++) {
      const int32_t own = body[g->member.at[i]];
      MeshBody *b = &bodies->at[abs(own) - 1];
      if (own < 0 && (dealt || i + 1 < g->member.count)) continue;
      if (!b->groups.count || b->groups.at[b->groups.count - 1] != g) PUSH(pool, b->groups, g);
      dealt = true;
    }
  }
  return AUG_OK;
}

aug_status divide_mesh(const Mesh *mesh, Pool *pool, MeshBodies *bodies, aug_error *error) {
  enum { MOST_SWEEPS = 8 };
  SCOPED Pool scratch = {0};
  Division d = {mesh, &scratch};
  NEW(&scratch, d.owner, mesh->element_count);
  NEW(&scratch, d.claim, mesh->element_count);
  TRY(list_parts(&d, error));
  if (d.part.count > 2) TRY(compare_with_pieces(&d, error));
  for (Part *p = d.part.at + d.part.count - 1; p > d.part.at; p--)
    if (p->has_section) take(&d, p, 0);
  for (int32_t sweep = 1; sweep <= MOST_SWEEPS && split_regions(&d, sweep);) sweep++;
  FOR_PARTS (p, &d) take(&d, p, 0);
  TRY(list_bodies(&d, pool, bodies, error));
  return deal_groups(&d, pool, bodies, error);
}

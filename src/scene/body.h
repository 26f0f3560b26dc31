// The readers of a scene's larger sections.
#pragma once

#include "scene.h"
#include "section.h"

typedef struct {
  const char **name; // ends in NULL
  Material *material;
} Materials;

Materials read_materials(const Section *root, Scene *scene);
void read_bodies(const Section *root, const Materials *materials, Scene *scene);

void read_walls(const Section *root, Scene *scene);
void read_probes(const Section *root, const char *const *bodies, Scene *scene);

// Parts of one body.
void read_element(const Section *body, const Scene *scene, Material *material);
void read_loads(const Section *s, Scene *scene, Body *body);

// The name of `s`, the latest member of the list `all`. The default is `kind` and its place.
const char *read_name(const Section *all, const Section *s, const char *kind, Scene *scene);

// A constant, or a table of pairs whose first values, the `over`, rise.
Curve read_curve(const Section *s, const char *key, const char *over, Limits limits, Scene *scene);

// Zeroed room for one item for each member of a section, and one more. NULL only with an error.
void *allocate_members(const Section *s, Pool *pool, size_t size);

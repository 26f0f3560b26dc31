// The readers of a scene's larger sections.
#pragma once

#include "scene.h"
#include "section.h"

typedef struct {
  const char **name; // ends in NULL
  Material *material;
} Materials;

Materials read_materials(const Section *root, Pool *pool);
void read_bodies(const Section *root, const Materials *materials, Scene *scene);

// Zeroed room for one item for each member of a section, and one more. NULL only with an error.
void *allocate_members(const Section *s, Pool *pool, size_t size);

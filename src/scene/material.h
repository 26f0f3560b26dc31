// Reads `materials`, and the keys of a body that choose its element.
#pragma once

#include "lists.h"

typedef struct {
  const char **name; // ends in NULL
  Material *material;
  bool *used;
  Lookup by_name;
} Materials;

Materials read_materials(const Section *root, Scene *scene);
void read_element(const Section *body, const Scene *scene, Material *material);

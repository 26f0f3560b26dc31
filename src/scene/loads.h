// Reads a body's `constraints` and `loads`, and the scene's `walls` and `probes`.
#pragma once

#include "lists.h"

void read_loads(const Section *s, Scene *scene, Body *body);
void read_walls(const Section *root, Scene *scene);
void read_probes(const Section *root, const char *const *bodies, Scene *scene);

// Reads `bodies`.
#pragma once

#include "material.h"

void read_bodies(const Section *root, const Materials *materials, Scene *scene);

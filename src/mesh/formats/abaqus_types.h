// Abaqus's types of element.
#pragma once

#include "mesh/draft.h"

extern const Sides ABAQUS_SIDES;

// Its count of nodes is 0 for a type that is no solid.
DraftSolid abaqus_solid(const char *type);

// What such a type is instead.
const char *abaqus_kind(const char *type);

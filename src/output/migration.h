// Checkpoints before version 3 hold each stateful element as one record, in the user's units.
#pragma once

#include "material/pressure.h"
#include "model/arrays.h"
#include "model/model.h"

typedef struct {
  Sym3 metric;
  double strain, temperature, damage;
  VolumeState volumetric; // only its rest volume, unless its pressure was its own
  double energy, dissipated, frequency2;
} OldElement;

extern const StoredMember OLD_ELEMENT_FORM[];

typedef struct {
  const Scene *scene;
  const Assembly *assembly;
  const HostModel *host;
  OldElement *at; // in the user's order
} OldElements;

// Fills in one of today's arrays as a checkpoint would have it, if the old records held it.
void migrate_elements(const OldElements *old, const Array *array, void *records);

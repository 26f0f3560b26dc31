// Checkpoints before version 3 hold each stateful element as one record, in the user's units.
#pragma once

#include "migration.h"

Conversion deal_out_elements;

// Checkpoints before version 4 hold a ledger for each pair of a node and a wall.
#pragma once

#include "migration.h"

Conversion sum_wall_ledgers, find_wall_contacts, start_wall_gauges;

// The order of a checkpoint's records, which is the user's and so depends on no backend.
#pragma once

#include "arrays.h"
#include "support/pool.h"

// For each domain that has a saved array: where its items are in the solver's order, listed in the
// user's. A domain that ranks do not divide has one order, and no list.
typedef struct {
  int32_t count[DOMAIN_COUNT];
  int32_t *place[DOMAIN_COUNT];
} UserOrder;

aug_status find_user_order(const Model *model, Pool *pool, UserOrder *order, aug_error *error);

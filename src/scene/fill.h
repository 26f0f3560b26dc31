// Values from JSON, for the keys that a scene's tree leaves out.
#pragma once

#include "support/json.h"
#include "tree.h"

// Replaces `*tree` with a copy that also has whatever only `values` has, from the `place`. The
// items of a list that both have are matched by their places.
aug_status fill_tree(Pool *pool, const json_t *values, Place place, const Node **tree,
                     aug_error *error);

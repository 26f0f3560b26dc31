// Which of each hex's hourglass modes are the bending of a wall, and so are not spurious, and which
// of its sides are free.
#pragma once

#include "model.h"

aug_status find_layers(const Assembly *assembly, const Ordering *ordering, HostModel *host,
                       aug_error *error);

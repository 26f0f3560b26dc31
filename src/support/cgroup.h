// The limits that batch systems and containers set by control groups, of either version.
#pragma once

#include <stddef.h>

// Each lowers its last argument to what the process's groups leave it. `root` is the folder that
// holds /proc and /sys, which is "" outside tests.
size_t cgroup_memory(const char *root, size_t bytes);
size_t cgroup_cores(const char *root, size_t cores);

// The final values and the peak forces of a run, for its summary.
#pragma once

#include "model/assembly.h"

// Puts "bodies", "walls" and "constraints" in the summary, unless the history cannot be read. What
// that lacks is null.
struct Gauge;
void describe_outcome(const char *history, const struct Gauge *gauges, const Scene *scene,
                      const Assembly *assembly, json_t *summary);

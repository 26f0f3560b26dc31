// Describes a run for summary.json.
#include "summary.h"

#include "describe.h"
#include "fields.h"
#include "format.h"
#include "outcome.h"
#include "support/machine.h"

static json_t *describe_energy(const Summary *s) {
  json_t *json = json_pack("{so}", "initial", json_number(s->ledger->initial));
  for (int i = 0; i < LEDGER_TERMS; i++)
    put(json, LEDGER[i].name, json_number(s->ledger->total.of[LEDGER[i].sum]));
  put(json, "scale", json_number(s->ledger->scale));
  put(json, "balance", json_number(s->ledger->balance));
  return json;
}

static int32_t count_hexes(const Assembly *a) {
  int32_t hexes = 0;
  for (int32_t part = 0; part < a->part_count; part++)
    if (a->part[part].hex) hexes += a->first_of_part[part + 1] - a->first_of_part[part];
  return hexes;
}

json_t *describe_run(const Summary *s) {
  char processor[128];
  machine_processor(processor, sizeof processor);
  int64_t steps = s->clock->step < 0 ? 0 : s->clock->step;
  json_t *json = json_pack("{si ss ss}", "format_version", FORMAT_VERSION, "version", AUG_VERSION,
                           "status", s->status);
  if (s->message) put(json, "error", json_text(s->message));
  put(json, "warnings", json_incref(s->warnings));
  put(json, "backend", json_string(s->backend));
  if (*s->no_cuda) put(json, "cuda_unavailable", json_text(s->no_cuda));
  put(json, "threads", json_integer(s->threads));
  put(json, "ranks", json_integer(s->ranks));
  if (s->ranks > 1)
    put(json, "exchange",
        json_pack("{so so sI}", "bytes_per_step", json_number(s->exchange.bytes),
                  "messages_per_step", json_number(s->exchange.messages), "ghost_choices",
                  (json_int_t)s->exchange.ghost_choices));
  put(json, "hardware",
      json_pack("{so so}", "device", json_text(s->device), "host", json_text(processor)));
  put(json, "elements", json_integer(s->assembly->element_count));
  put(json, "hexes", json_integer(count_hexes(s->assembly)));
  put(json, "nodes", json_integer(s->assembly->node_count));
  if (s->model->removes_debris) {
    const Vec3 momentum = vector_sum(&s->ledger->total, SUM_REMOVED_MOMENTUM);
    put(json, "removed_mass", json_number(s->ledger->total.of[SUM_REMOVED_MASS]));
    put(json, "removed_momentum", json_vector(momentum.x, momentum.y, momentum.z));
  }
  put(json, "steps", json_integer(steps));
  put(json, "time", json_number(s->clock->time));
  put(json, "frames", json_integer(s->frames));
  put(json, "stable_step", json_number(s->clock->stable_step));
  put(json, "limiting_element", describe_element(s->scene, s->assembly, s->limiting_element));
  put(json, "contact", describe_contact(s->model));
  bool measured = s->model->contact.method == CONTACT_PATCH;
  put(json, "max_overlap", measured ? json_number(s->clock->deepest.depth) : json_null());
  put(json, "deepest_overlap", describe_deepest(s->scene, s->assembly, &s->clock->deepest));
  put(json, "energy", describe_energy(s));
  put(json, "added_mass", json_number(s->ledger->total.of[SUM_ADDED_MASS]));
  put(json, "eroded_elements", json_integer((json_int_t)s->ledger->total.of[SUM_ERODED_COUNT]));
  if (s->history) describe_outcome(s->history, s->gauges, s->scene, s->assembly, json);
  put(json, "seconds",
      json_pack("{sf sf sf}", "setup", s->setup_seconds, "stepping", s->stepping_seconds, "output",
                s->output_seconds));
  put(json, "phase_seconds", describe_phases(s->phase_seconds, s->stepping_seconds));
  put(json, "scene_file", json_text(s->scene->path));
  put(json, "settings", json_incref(s->scene->settings));
  put(json, "scene", json_incref(s->scene->resolved));
  put(json, "finished", json_boolean(has_finished(json)));
  return json;
}

bool has_status(const json_t *summary, const char *status) {
  return strcmp(text_at(summary, "status", ""), status) == 0;
}

bool has_finished(const json_t *summary) {
  const json_t *time = json_object_get(json_object_get(summary, "scene"), "time");
  return has_status(summary, "done") && number_at(summary, "time") >= number_at(time, "end");
}

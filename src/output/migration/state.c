// What the state of each version lacks, and how a resumed run makes up for it.
#include "elements.h"
#include "loads.h"
#include "output/checksum.h"
#include "output/format.h"
#include "output/history_table.h"
#include "step/passes.h"
#include "walls.h"

#include <fnmatch.h>

// A file before the `version` may lack the dataset; or with a `member`, that part of its records.
// Both are patterns, as in a shell. What a file lacks is zero, unless a conversion fills it in.
static const struct {
  int version;
  const char *dataset, *member;
  Conversion *convert;
} ADDED[] = {
    {2, "/clock", "overlap_*"},
    {2, "/clock", "surface_velocity"},
    {2, "/state/constraints", "carry?[45]?.*"},
    {2, "/state/depth"},
    {3, "/clock", "paced_step"},
    {3, "/clock", "*_frequency2"},
    {3, "/clock", "calibration.*"},
    {3, "/progress", "later_total"},
    {3, "/progress", "damping_work"},
    {3, "/last_reaction"},
    {3, "/state/per_bound"},
    {3, "/state/standing"},
    {3, "/state/reaction"},
    {3, "/state/shape", NULL, deal_out_elements},
    {3, "/state/yield_stress", NULL, deal_out_elements},
    {3, "/state/plastic_strain", NULL, deal_out_elements},
    {3, "/state/dissipated", NULL, deal_out_elements},
    {3, "/state/temperature", NULL, deal_out_elements},
    {3, "/state/damage", NULL, deal_out_elements},
    {3, "/state/energy", NULL, deal_out_elements},
    {3, "/state/failed", NULL, deal_out_elements},
    {3, "/state/own_bulk", NULL, deal_out_elements},
    {4, "/clock", "ceiling.*"},
    {4, "/clock", "rest_frequency2"},
    {4, "/clock", "resonates"},
    {4, "/clock", "lap_time"},
    {4, "/clock", "step_rate"},
    {4, "/progress", "*checksum"},
    {4, "/progress", "gain"},
    {4, "/progress", "excused"},
    {4, "/progress", "unsound_step"},
    {4, "/state/constraints", "carry*.store"},
    {4, "/state/constraints", "carry*.other"},
    {4, "/state/constraints", "carry*.kind"},
    {4, "/state/constraints", "carry*.count"},
    {4, "/state/constraints", "carry*.parted"},
    {4, "/state/walls_ledger", NULL, sum_wall_ledgers},
    {4, "/state/wall_contacts", NULL, find_wall_contacts},
    {4, "/state/gauges", NULL, start_wall_gauges},
    {4, "/state/*_bulk", "bulk.viscous_pressure"},
    {4, "/state/viscous_pressure"},
    {4, "/state/face_*"},
    {4, "/state/plastic_bending"},
};

static bool is_added_since(size_t row, int version, const char *dataset) {
  return version < ADDED[row].version && fnmatch(ADDED[row].dataset, dataset, 0) == 0;
}

bool version_lacks(int version, const char *dataset, const char *member) {
  for (size_t i = 0; i < COUNT_OF(ADDED); i++)
    if (is_added_since(i, version, dataset) &&
        (ADDED[i].member ? member && fnmatch(ADDED[i].member, member, 0) == 0 : !member))
      return true;
  return false;
}

aug_status migrate_array(Checkpoint *c, const Solver *s, const Array *a, void *records,
                         aug_error *error) {
  for (size_t i = 0; i < COUNT_OF(ADDED); i++)
    if (ADDED[i].convert && is_added_since(i, c->version, dataset_of(a).text))
      TRY(ADDED[i].convert(c, s, a, records, error));
  return AUG_OK;
}

// Before version 4 no gain of energy stopped a run, so only a further one may stop it now.
void migrate_progress(const Checkpoint *c, const Scene *scene, Progress *m) {
  Ledger *ledger = &m->history.ledger;
  if (c->version < 4) ledger->excused = rmax(gained_energy(ledger, scene), 0);
  if (c->reweighed) restate_gravity(scene, &m->clock);
}

// Version 1's carries are read as they are: each is a node's force against a piece. But its contact
// let nodes sink further than the search reaches, and did not record how far. So each that it
// touched looks most of an element deep in the next step, and finds its true depth.
aug_status migrate_state(Solver *s, int version, aug_error *error) {
  if (version >= 2 || s->own->contact.method != CONTACT_PATCH) return AUG_OK;
  SCOPED Pool scratch = {0};
  const Patches *p = &s->world.patches;
  const int32_t first = s->world.model.copies.first_own, count = s->own->particle_count;
  bool *touched;
  double *depth;
  NEW(&scratch, touched, count);
  NEW(&scratch, depth, count);
  DOWNLOAD(s, touched, &p->touched[first], count);
  for (int32_t i = 0; i < count; i++)
    depth[i] = touched[i] ? UNKNOWN_DEPTH * s->own->particle_size[i] : 0;
  UPLOAD(s, &p->depth[first], depth, count);
  return backend_status(s, error);
}

static bool has_rows_up_to(HistoryTable *t, const HistoryMark *mark) {
  double time = -INFINITY;
  for (int64_t row = 0; row < mark->ledger.rows; row++) {
    if (!next_row(t) || !(t->row[0] > time)) return false;
    time = t->row[0];
  }
  return ftello(t->file) == mark->bytes && (!mark->ledger.rows || time == mark->last_time);
}

aug_status check_old_history(const char *path, const HistoryMark *mark, aug_error *error) {
  if (mark->checksum != UNKNOWN_CHECKSUM) return AUG_OK;
  HistoryTable table;
  aug_status status = open_history_table(&table, path, error);
  if (status == AUG_OK && !has_rows_up_to(&table, mark))
    status = BAD_INPUT(IN_FILE(path), CHANGED_SINCE_CHECKPOINT);
  close_history_table(&table);
  return status;
}

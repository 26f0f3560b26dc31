// Writes and reads checkpoint.h5.
#include "checkpoint.h"

#include "checksum.h"
#include "element/pack.h"
#include "format.h"
#include "support/quiet_hdf5.h"

#include <stdlib.h>
#include <unistd.h>

#define LEDGER_MEMBER(member, type) STORED(#member, Progress, history.ledger.member, type)

static const StoredMember PROGRESS_FORM[] = {
    STORED("limiting_element", Progress, limiting_element, INT32),
    STORED("frames", Progress, frames, INT32),
    STORED("frames_checksum", Progress, frames_checksum, INT64),
    STORED("history.checksum", Progress, history.checksum, INT64),
    STORED("history.bytes", Progress, history.bytes, INT64),
    STORED("history.last_time", Progress, history.last_time, REAL),
    LEDGER_MEMBER(rows, INT64),
    {"total", offsetof(Progress, history.ledger.total), SUMS_SAVED * sizeof(double), STORED_REAL},
    {"later_total", offsetof(Progress, history.ledger.total.of[SUM_HOURGLASS]),
     (SUM_REMOVED_MOMENTUM + 3 - SUM_HOURGLASS) * sizeof(double), STORED_REAL},
    STORED("damping_work", Progress, history.ledger.total.of[SUM_DAMPING_WORK], REAL),
    LEDGER_MEMBER(held, REAL),
    LEDGER_MEMBER(initial, REAL),
    LEDGER_MEMBER(scale, REAL),
    LEDGER_MEMBER(balance, REAL),
    LEDGER_MEMBER(gain, REAL),
    LEDGER_MEMBER(excused, REAL),
    LEDGER_MEMBER(unsound_step, INT64),
    STORED("stepping_seconds", Progress, stepping_seconds, REAL),
    STORED("output_seconds", Progress, output_seconds, REAL),
    {0}};

// HDF5 matches a compound's members by name, so a later release may lay its structs out otherwise.
static hid_t compound_type(const StoredMember *form, size_t size) {
  hid_t compound = H5Tcreate(H5T_COMPOUND, size);
  for (const StoredMember *m = form; m->name; m++) {
    hid_t number = (hid_t[]){H5T_NATIVE_DOUBLE, H5T_NATIVE_FLOAT, H5T_NATIVE_INT64,
                             H5T_NATIVE_INT32, H5T_NATIVE_UINT8}[m->type];
    hsize_t count = (m->size ? m->size : size) / H5Tget_size(number);
    hid_t member = count == 1 ? H5Tcopy(number) : H5Tarray_create2(number, 1, &count);
    H5Tinsert(compound, m->name, m->offset, member);
    H5Tclose(member);
  }
  return compound;
}

static void begin_structs(Hdf *h, const char *name, hid_t type, int64_t count) {
  hid_t packed = H5Tcopy(type);
  H5Tpack(packed);
  hdf_table(h, name, packed, 0, count);
  H5Tclose(packed);
}

static void write_structs(Hdf *h, const char *name, const StoredMember *form, size_t size,
                          int64_t count, const void *structs) {
  hid_t type = compound_type(form, size);
  begin_structs(h, name, type, count);
  hdf_append(h, name, type, count, structs);
  H5Tclose(type);
}

// The history's last impulses, by the dataset that holds them.
enum { IMPULSE_DATASETS = 3 };
static const char *const IMPULSE_DATASET[IMPULSE_DATASETS] = {"/last_impulse", "/last_reaction",
                                                              "/last_rigid_and_tie"};

static Range impulses_in(const Scene *scene, int dataset) {
  const int32_t first[] = {0, contact_forces(scene), first_rigid_force(scene), force_count(scene)};
  return (Range){first[dataset], first[dataset + 1]};
}

aug_status begin_checkpoint(Hdf *h, const char *path, const Scene *scene, const json_t *identity,
                            const Progress *m, aug_error *error) {
  TRY(hdf_create(h, path, CHECKSUM_BYTES, error));
  char *text = json_dumps(identity, JSON_COMPACT);
  REQUIRE(text, NOWHERE, OUT_OF_MEMORY);
  hdf_integers(h, "/", "format_version", 1, (int[]){CHECKPOINT_VERSION});
  hdf_text(h, "/", "augury_version", AUG_VERSION);
  hdf_table(h, "/model", H5T_STD_U8LE, 0, (int64_t)strlen(text));
  hdf_append(h, "/model", H5T_NATIVE_UINT8, (int64_t)strlen(text), text);
  free(text);
  write_structs(h, "/clock", CLOCK_FORM, sizeof m->clock, 1, &m->clock);
  write_structs(h, "/progress", PROGRESS_FORM, sizeof *m, 1, m);
  for (int i = 0; i < IMPULSE_DATASETS; i++) {
    const Range forces = impulses_in(scene, i);
    if (length(forces))
      write_structs(h, IMPULSE_DATASET[i], REALS, sizeof(Vec3), length(forces),
                    &m->history.last_impulse[forces.first]);
  }
  return hdf_status(h, error);
}

DatasetName dataset_of(const Array *a) {
  DatasetName name;
  snprintf(name.text, sizeof name.text, "/state/%s", a->saved_name);
  return name;
}

// Between some items as the file has them, in the user's order, and the solver's whole array.
static void reorder(const UserOrder *order, const Array *a, Range items, char *stored, char *whole,
                    bool to_file) {
  const size_t columns = a->packed ? (size_t)a->columns : 1, size = item_bytes(a) / columns;
  FOR_EACH (i, items) {
    const size_t place = (size_t)(order->place[a->domain] ? order->place[a->domain][i] : i);
    for (size_t column = 0; column < columns; column++, stored += size) {
      char *own =
          whole +
          size * (a->packed ? (place / PACK * columns + column) * PACK + place % PACK : place);
      memcpy(to_file ? stored : own, to_file ? own : stored, size);
    }
  }
}

// A piece at a time, so that no array needs a whole copy of itself.
aug_status write_array(Hdf *h, const UserOrder *order, const Array *a, const void *whole,
                       aug_error *error) {
  enum { PIECE_BYTES = 1 << 20 };
  SCOPED Pool scratch = {0};
  const int32_t count = order->count[a->domain];
  if (!count) return AUG_OK;
  const int32_t piece = imin((int32_t)(PIECE_BYTES / item_bytes(a)) + 1, count);
  char *stored;
  NEW(&scratch, stored, (size_t)piece * item_bytes(a));
  hid_t type = compound_type(a->form, a->size);
  begin_structs(h, dataset_of(a).text, type, piece * a->columns);
  for (Range items = {0, 0}; items.end < count;) {
    items = (Range){items.end, items.end + imin(piece, count - items.end)};
    reorder(order, a, items, stored, (char *)whole, true);
    hdf_append(h, dataset_of(a).text, type, length(items) * a->columns, stored);
  }
  H5Tclose(type);
  return hdf_status(h, error);
}

void place_records(const UserOrder *order, const Array *a, const void *stored, void *whole) {
  reorder(order, a, (Range){0, order->count[a->domain]}, (char *)stored, whole, false);
}

aug_status finish_checkpoint(Hdf *h, aug_status status, aug_error *error) {
  if (status == AUG_OK) status = hdf_finish(h, error);
  hdf_close(h);
  if (status == AUG_OK) status = write_checksum(h->path, error);
  if (status == AUG_OK) return publish_draft(h->path, true, error);
  if (h->path) unlink(draft_path(h->path).text);
  return status;
}

static aug_status read_model(Checkpoint *c, aug_error *error) {
  SCOPED Pool scratch = {0};
  const int64_t length = hdf_rows(&c->file, "/model");
  char *text;
  NEW(&scratch, text, length + 2);
  hdf_read(&c->file, "/model", H5T_NATIVE_UINT8, 0, 0, length, text);
  c->model = json_loads(text, 0, NULL);
  c->file.failed |= !json_is_object(c->model);
  return hdf_status(&c->file, error);
}

aug_status open_checkpoint(Checkpoint *c, const char *path, aug_error *error) {
  // A newer version comes first, since it may be checksummed in another way.
  aug_status opened = hdf_open(&c->file, path, false, CHECKPOINT_VERSION, error);
  if (opened == AUG_OK || c->file.failed) TRY(verify_checksum(path, error));
  TRY(opened);
  c->version = hdf_read_integer(&c->file, "/", "format_version");
  return read_model(c, error);
}

void close_checkpoint(Checkpoint *c) {
  hdf_close(&c->file);
  json_decref(c->model);
  pool_free(&c->pool);
}

// HDF5 itself would pass over a member that the file lacks.
static const char *missing_member(const Checkpoint *c, const char *dataset,
                                  const StoredMember *form) {
  QUIET_HDF5;
  const hid_t table = H5Dopen2(c->file.file, dataset, H5P_DEFAULT), type = H5Dget_type(table);
  while (form->name && (H5Tget_member_index(type, form->name) >= 0 ||
                        c->may_lack(c->version, dataset, form->name)))
    form++;
  H5Tclose(type);
  H5Dclose(table);
  return form->name;
}

aug_status read_records(Checkpoint *c, const char *dataset, const StoredMember *form, size_t size,
                        int64_t count, void *records, aug_error *error) {
  const Place place = IN_FILE(c->file.path);
  const int64_t rows = hdf_rows(&c->file, dataset);
  TRY(hdf_status(&c->file, error));
  if (rows < 0 && (count == 0 || c->may_lack(c->version, dataset, NULL))) return AUG_OK;
  REQUIRE(rows >= 0, place, "it is damaged: it lacks %s", dataset);
  REQUIRE(rows == count, place,
          "it is damaged, or is another model's: %s has %lld records, and the model needs %lld",
          dataset, (long long)rows, (long long)count);
  const char *missing = missing_member(c, dataset, form);
  REQUIRE(!missing, place, "it is damaged: the records of %s lack '%s'", dataset, missing);
  const hid_t type = compound_type(form, size);
  hdf_read(&c->file, dataset, type, 0, 0, count, records);
  H5Tclose(type);
  REQUIRE(!c->file.failed, place, "it is damaged: the records of %s have the wrong shape", dataset);
  return AUG_OK;
}

aug_status read_progress(Checkpoint *c, const Scene *scene, Progress *m, aug_error *error) {
  m->frames_checksum = m->history.checksum = UNKNOWN_CHECKSUM;
  TRY(read_records(c, "/clock", CLOCK_FORM, sizeof m->clock, 1, &m->clock, error));
  TRY(read_records(c, "/progress", PROGRESS_FORM, sizeof *m, 1, m, error));
  for (int i = 0; i < IMPULSE_DATASETS; i++) {
    const Range forces = impulses_in(scene, i);
    TRY(read_records(c, IMPULSE_DATASET[i], REALS, sizeof(Vec3), length(forces),
                     &m->history.last_impulse[forces.first], error));
  }
  return AUG_OK;
}

#include "checkpoint.h"

#include "checksum.h"
#include "format.h"
#include "identity.h"

#include <stdlib.h>
#include <unistd.h>

#define LEDGER_PART(member, type) NAMED_PART(#member, Progress, history.ledger.member, type)

static const Part PROGRESS_PARTS[] = {PART(Progress, limiting_element, PART_INT32),
                                      PART(Progress, frames, PART_INT32),
                                      PART(Progress, history.bytes, PART_INT64),
                                      PART(Progress, history.last_time, PART_REAL),
                                      LEDGER_PART(rows, PART_INT64),
                                      LEDGER_PART(total, PART_REAL),
                                      LEDGER_PART(held, PART_REAL),
                                      LEDGER_PART(initial, PART_REAL),
                                      LEDGER_PART(scale, PART_REAL),
                                      LEDGER_PART(balance, PART_REAL),
                                      PART(Progress, stepping_seconds, PART_REAL),
                                      PART(Progress, output_seconds, PART_REAL),
                                      {0}};

// HDF5 matches a compound's members by name, so a later release may lay its structs out otherwise.
static hid_t compound_type(const Part *parts, size_t size) {
  hid_t compound = H5Tcreate(H5T_COMPOUND, size);
  for (const Part *part = parts; part->name; part++) {
    hid_t number = (hid_t[]){H5T_NATIVE_DOUBLE, H5T_NATIVE_INT64, H5T_NATIVE_INT32,
                             H5T_NATIVE_UINT8}[part->type];
    hsize_t count = part->size / H5Tget_size(number);
    hid_t member = count == 1 ? H5Tcopy(number) : H5Tarray_create2(number, 1, &count);
    H5Tinsert(compound, part->name, part->offset, member);
    H5Tclose(member);
  }
  return compound;
}

static void write_structs(Hdf *h, const char *name, const Part *parts, size_t size, int64_t count,
                          const void *structs) {
  hid_t type = compound_type(parts, size), packed = H5Tcopy(type);
  H5Tpack(packed);
  hdf_table(h, name, packed, 0, count);
  hdf_append(h, name, type, count, structs);
  H5Tclose(packed);
  H5Tclose(type);
}

static void read_structs(Hdf *h, const char *name, const Part *parts, size_t size, int64_t count,
                         void *structs) {
  hid_t type = compound_type(parts, size);
  h->failed |= hdf_rows(h, name) != count;
  hdf_read(h, name, type, 0, 0, count, structs);
  H5Tclose(type);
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
  write_structs(h, "/clock", CLOCK_PARTS, sizeof m->clock, 1, &m->clock);
  write_structs(h, "/progress", PROGRESS_PARTS, sizeof *m, 1, m);
  write_structs(h, "/last_impulse", VECTOR_PARTS, sizeof(Vec3),
                scene->body_count + scene->wall_count, m->history.last_impulse);
  return hdf_status(h, error);
}

// An array as the file has it, in the user's order.
typedef struct {
  char name[64];
  size_t record; // bytes
  int32_t records;
  const int32_t *place;
  char *bytes;
} Stored;

static aug_status plan_storage(const UserOrder *user_order, const Persistent *l, Pool *pool,
                               Stored *s, aug_error *error) {
  *s = (Stored){.record = l->size * (size_t)l->columns,
                .records = user_order->count[l->domain],
                .place = user_order->place[l->domain]};
  snprintf(s->name, sizeof s->name, "/state/%s", l->name);
  NEW(pool, s->bytes, (size_t)s->records * s->record);
  return AUG_OK;
}

aug_status write_persistent(Hdf *h, const UserOrder *user_order, const Persistent *l,
                            const void *whole, aug_error *error) {
  SCOPED Pool scratch = {0};
  Stored s;
  TRY(plan_storage(user_order, l, &scratch, &s, error));
  for (int32_t i = 0; i < s.records; i++)
    memcpy(s.bytes + (size_t)i * s.record, (const char *)whole + (size_t)s.place[i] * s.record,
           s.record);
  if (s.records)
    write_structs(h, s.name, l->parts, l->size, (int64_t)s.records * l->columns, s.bytes);
  return hdf_status(h, error);
}

aug_status read_persistent(Hdf *h, const UserOrder *user_order, const Persistent *l, void *whole,
                           aug_error *error) {
  SCOPED Pool scratch = {0};
  Stored s;
  TRY(plan_storage(user_order, l, &scratch, &s, error));
  if (s.records)
    read_structs(h, s.name, l->parts, l->size, (int64_t)s.records * l->columns, s.bytes);
  for (int32_t i = 0; i < s.records; i++)
    memcpy((char *)whole + (size_t)s.place[i] * s.record, s.bytes + (size_t)i * s.record, s.record);
  return hdf_status(h, error);
}

aug_status finish_checkpoint(Hdf *h, aug_status status, aug_error *error) {
  if (status == AUG_OK) status = hdf_finish(h, error);
  hdf_close(h);
  if (status == AUG_OK) status = write_checksum(h->path, error);
  if (status == AUG_OK) return publish_draft(h->path, true, error);
  if (h->path) unlink(draft_path(h->path).text);
  return status;
}

static aug_status check_model(Hdf *h, const json_t *identity, aug_error *error) {
  SCOPED Pool scratch = {0};
  int64_t length = hdf_rows(h, "/model");
  char *text;
  NEW(&scratch, text, length + 2);
  hdf_read(h, "/model", H5T_NATIVE_UINT8, 0, 0, length, text);
  TRY(hdf_status(h, error));
  json_t *saved = json_loads(text, 0, NULL);
  aug_status status = require_same_model(saved, identity, h->path, error);
  json_decref(saved);
  return status;
}

aug_status open_checkpoint(Hdf *h, const char *path, const Scene *scene, const json_t *identity,
                           Progress *m, aug_error *error) {
  // A newer version comes first, since it may be sealed in another way.
  aug_status opened = hdf_open(h, path, false, CHECKPOINT_VERSION, error);
  if (opened == AUG_OK || h->failed) TRY(verify_checksum(path, error));
  TRY(opened);
  TRY(check_model(h, identity, error));
  read_structs(h, "/clock", CLOCK_PARTS, sizeof m->clock, 1, &m->clock);
  read_structs(h, "/progress", PROGRESS_PARTS, sizeof *m, 1, m);
  read_structs(h, "/last_impulse", VECTOR_PARTS, sizeof(Vec3),
               scene->body_count + scene->wall_count, m->history.last_impulse);
  return hdf_status(h, error);
}

// Writes result.vtkhdf, and continues it after a resume.
#include "snapshots.h"

#include "fields.h"
#include "format.h"

#include <stdio.h>

typedef struct {
  char text[96];
} Name;

static Name field_name(const Field *field, bool offsets) {
  Name name;
  snprintf(name.text, sizeof name.text, "/VTKHDF/%s%sData%s/%s", offsets ? "Steps/" : "",
           field->on_cells ? "Cell" : "Point", offsets ? "Offsets" : "", field->name);
  return name;
}

// The scene chooses among the real fields. The others say what the cells and points are.
static bool is_written(const Snapshots *s, const Field *field) {
  return field_applies(field, s->model) && !(s->lacking >> (field - FIELDS) & 1) &&
         (field->type != REAL ||
          s->scene->output.fields >> find_name(field->name, OUTPUT_FIELD_NAMES) & 1);
}

static bool varies(const Field *field) { return field->type < CONSTANT_INT32; }

// A piece at a time, so that no field needs a whole copy of itself.
static aug_status append_rows(Hdf *h, const char *name, const FieldSource *from, Row *row,
                              int columns, int32_t rows, aug_error *error) {
  enum { PIECE = 1 << 15 };
  SCOPED Pool scratch = {0};
  size_t width = (size_t)imax(columns, 1);
  double *values = pool_allocate(&scratch, (size_t)imin(rows, PIECE), width * sizeof *values);
  if (!values) return FAILURE(IN_FILE(h->path), "cannot write it: out of memory");
  for (int32_t first = 0, count; first < rows; first += count) {
    count = imin(PIECE, rows - first);
    for (int32_t i = 0; i < count; i++) row(from, first + i, &values[(size_t)i * width]);
    hdf_append(h, name, H5T_NATIVE_DOUBLE, count, values);
  }
  return AUG_OK;
}

static aug_status write_column(Hdf *h, const char *name, hid_t type, const FieldSource *from,
                               Row *row, int32_t rows, aug_error *error) {
  hdf_table(h, name, type, 0, rows);
  return append_rows(h, name, from, row, 0, rows, error);
}

static void append_integer(Hdf *h, const char *name, int64_t value) {
  hdf_append(h, name, H5T_NATIVE_INT64, 1, &value);
}

static void write_integer(Hdf *h, const char *name, int64_t value) {
  hdf_table(h, name, H5T_STD_I64LE, 0, 1);
  append_integer(h, name, value);
}

static aug_status write_topology(Hdf *h, const FieldSource *from, aug_error *error) {
  int32_t cells = from->assembly->element_count;
  write_integer(h, "/VTKHDF/NumberOfPoints", from->assembly->node_count);
  write_integer(h, "/VTKHDF/NumberOfCells", cells);
  write_integer(h, "/VTKHDF/NumberOfConnectivityIds", corner_count(from->assembly));
  TRY(write_column(h, "/VTKHDF/Connectivity", H5T_STD_I64LE, from, corner_row,
                   corner_count(from->assembly), error));
  TRY(write_column(h, "/VTKHDF/Offsets", H5T_STD_I64LE, from, offset_row, cells + 1, error));
  return write_column(h, "/VTKHDF/Types", H5T_STD_U8LE, from, cell_type_row, cells, error);
}

// Every frame is one part with the same cells.
static const struct {
  const char *name;
  int columns, value;
} SAME_IN_EACH_FRAME[] = {
    {"/VTKHDF/Steps/NumberOfParts", 0, 1},
    {"/VTKHDF/Steps/PartOffsets", 0, 0},
    {"/VTKHDF/Steps/CellOffsets", 1, 0},
    {"/VTKHDF/Steps/ConnectivityIdOffsets", 1, 0},
};

aug_status create_snapshots(Snapshots *s, const char *path, aug_error *error) {
  enum { FRAMES_AT_ONCE = 64 };
  Hdf *h = &s->hdf;
  const Assembly *a = s->assembly;
  const FieldSource from = {a, NULL};
  TRY(hdf_create(h, path, 0, error));
  h->compression = s->scene->output.compression;
  TRY(write_topology(h, &from, error));
  hid_t real = s->scene->output.single_precision ? H5T_IEEE_F32LE : H5T_IEEE_F64LE;
  hdf_table(h, "/VTKHDF/Points", real, 3, a->node_count);
  hdf_table(h, "/VTKHDF/Steps/Values", H5T_IEEE_F64LE, 0, FRAMES_AT_ONCE);
  hdf_table(h, "/VTKHDF/Steps/PointOffsets", H5T_STD_I64LE, 0, FRAMES_AT_ONCE);
  for (size_t i = 0; i < COUNT_OF(SAME_IN_EACH_FRAME); i++)
    hdf_table(h, SAME_IN_EACH_FRAME[i].name, H5T_STD_I64LE, SAME_IN_EACH_FRAME[i].columns,
              FRAMES_AT_ONCE);
  for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++) {
    if (!is_written(s, field)) continue;
    Name name = field_name(field, false);
    hid_t type = (hid_t[]){real, H5T_STD_U8LE, H5T_STD_I32LE, H5T_STD_I64LE}[field->type];
    hdf_table(h, field_name(field, true).text, H5T_STD_I64LE, 0, FRAMES_AT_ONCE);
    hdf_table(h, name.text, type, field->columns, field_rows(a, field));
    if (!varies(field))
      TRY(append_rows(h, name.text, &from, field->row, field->columns, field_rows(a, field),
                      error));
  }
  hdf_integers(h, "/VTKHDF", "Version", 2, (int[]){2, 0});
  hdf_text(h, "/VTKHDF", "Type", "UnstructuredGrid");
  hdf_integers(h, "/VTKHDF/Steps", "NSteps", 1, &s->frames);
  hdf_integers(h, "/", "format_version", 1, (int[]){FORMAT_VERSION});
  hdf_text(h, "/", "augury_version", AUG_VERSION);
  return hdf_commit(h, error);
}

static void keep_frames(Snapshots *s) {
  Hdf *h = &s->hdf;
  const int64_t frames = s->frames;
  hdf_shorten(h, "/VTKHDF/Points", frames * s->assembly->node_count);
  hdf_shorten(h, "/VTKHDF/Steps/Values", frames);
  hdf_shorten(h, "/VTKHDF/Steps/PointOffsets", frames);
  for (size_t i = 0; i < COUNT_OF(SAME_IN_EACH_FRAME); i++)
    hdf_shorten(h, SAME_IN_EACH_FRAME[i].name, frames);
  for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++) {
    if (!is_written(s, field)) continue;
    hdf_shorten(h, field_name(field, true).text, frames);
    if (varies(field))
      hdf_shorten(h, field_name(field, false).text, frames * field_rows(s->assembly, field));
  }
  hdf_integers(h, "/VTKHDF/Steps", "NSteps", 1, &s->frames);
}

aug_status reopen_snapshots(Snapshots *s, const char *path, int frames, aug_error *error) {
  TRY(hdf_open(&s->hdf, path, true, FORMAT_VERSION, error));
  s->frames = hdf_read_integer(&s->hdf, "/VTKHDF/Steps", "NSteps");
  for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++)
    if (is_written(s, field) && hdf_rows(&s->hdf, field_name(field, false).text) < 0)
      s->lacking |= 1U << (field - FIELDS);
  TRY(hdf_status(&s->hdf, error));
  REQUIRE(s->frames >= frames, IN_FILE(path), "it has %d frames, but had %d at the checkpoint",
          s->frames, frames);
  return AUG_OK;
}

aug_status rewind_snapshots(Snapshots *s, int frames, aug_error *error) {
  if (s->frames == frames) return AUG_OK;
  s->frames = frames;
  keep_frames(s);
  TRY(hdf_finish(&s->hdf, error));

  // Opened anew, HDF5 forgets the gaps. Frames that filled them would have to pass the journal.
  hdf_close(&s->hdf);
  return reopen_snapshots(s, s->hdf.path, frames, error);
}

aug_status write_snapshot(Snapshots *s, const Frame *frame, aug_error *error) {
  Hdf *h = &s->hdf;
  const Assembly *a = s->assembly;
  const FieldSource from = {a, frame, s->scene->body};
  const int64_t before = s->frames;
  TRY(append_rows(h, "/VTKHDF/Points", &from, POSITION.row, 3, a->node_count, error));
  for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++) {
    if (!is_written(s, field)) continue;
    int32_t rows = varies(field) ? field_rows(a, field) : 0;
    TRY(append_rows(h, field_name(field, false).text, &from, field->row, field->columns, rows,
                    error));
    append_integer(h, field_name(field, true).text, before * rows);
  }
  hdf_append(h, "/VTKHDF/Steps/Values", H5T_NATIVE_DOUBLE, 1, &frame->time);
  append_integer(h, "/VTKHDF/Steps/PointOffsets", before * a->node_count);
  for (size_t i = 0; i < COUNT_OF(SAME_IN_EACH_FRAME); i++)
    append_integer(h, SAME_IN_EACH_FRAME[i].name, SAME_IN_EACH_FRAME[i].value);

  hdf_integers(h, "/VTKHDF/Steps", "NSteps", 1, (int[]){s->frames + 1});
  TRY(hdf_commit(h, error));
  s->frames++;
  return AUG_OK;
}

aug_status sync_snapshots(Snapshots *s, aug_error *error) {
  s->hdf.disk.durable = true;
  return hdf_commit(&s->hdf, error);
}

void close_snapshots(Snapshots *s) { hdf_close(&s->hdf); }

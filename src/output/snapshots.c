// Writes result.vtkhdf, and continues it after a resume.
#include "snapshots.h"

#include "checksum.h"
#include "format.h"

// Values pass a piece at a time, so that no field needs a whole copy of itself.
enum { PIECE = 1 << 15 };

static void frame_time(const FieldSource *from, int32_t i, double *row) {
  (void)i;
  *row = from->frame->time;
}

// The scene chooses among the real fields. The others say what the cells and points are.
static bool is_chosen(const Snapshots *s, const Field *field) {
  return field->type != REAL ||
         s->scene->output.fields >> find_name(field->name, OUTPUT_FIELD_NAMES) & 1;
}

static void add_field(Snapshots *s, const Field *field, bool in_file) {
  const bool constant = field->type >= CONSTANT_INT32;
  const int32_t rows = field_rows(s->assembly, field);
  const char *kind = field->on_cells ? "Cell" : "Point";
  ResultTable offsets = {"", 0, 1, INT64S, .stride = constant ? 0 : rows},
              values = {"", field->columns, rows, .constant = constant, field->row};
  values.type = field->type != REAL                 ? BYTES + field->type - BYTE
                : s->scene->output.single_precision ? SINGLES
                                                    : DOUBLES;
  snprintf(offsets.name, sizeof offsets.name, "/VTKHDF/Steps/%sDataOffsets/%s", kind, field->name);
  snprintf(values.name, sizeof values.name, "/VTKHDF/%sData/%s", kind, field->name);
  if (in_file ? hdf_rows(&s->hdf, offsets.name) < 0 && hdf_rows(&s->hdf, values.name) < 0
              : !is_chosen(s, field))
    return;
  s->tables.at[s->tables.count++] = offsets;
  s->tables.at[s->tables.count++] = values;
}

// Every frame is one part with the same cells. With `in_file`, the fields are the open file's.
static void list_tables(Snapshots *s, bool in_file) {
  const Assembly *a = s->assembly;
  const int32_t nodes = a->node_count, cells = a->element_count, corners = corner_count(a);
  const ResultTable mesh[] = {
      {"/VTKHDF/NumberOfPoints", 0, 1, INT64S, true, .first = nodes},
      {"/VTKHDF/NumberOfCells", 0, 1, INT64S, true, .first = cells},
      {"/VTKHDF/NumberOfConnectivityIds", 0, 1, INT64S, true, .first = corners},
      {"/VTKHDF/Connectivity", 0, corners, INT64S, true, corner_row},
      {"/VTKHDF/Offsets", 0, cells + 1, INT64S, true, offset_row},
      {"/VTKHDF/Types", 0, cells, BYTES, true, cell_type_row},
      {"/VTKHDF/Points", 3, nodes, s->scene->output.single_precision ? SINGLES : DOUBLES,
       .row = POSITION.row},
      {"/VTKHDF/Steps/Values", 0, 1, DOUBLES, .row = frame_time},
      {"/VTKHDF/Steps/PointOffsets", 0, 1, INT64S, .stride = nodes},
      {"/VTKHDF/Steps/NumberOfParts", 0, 1, INT64S, .first = 1},
      {"/VTKHDF/Steps/PartOffsets", 0, 1, INT64S},
      {"/VTKHDF/Steps/CellOffsets", 1, 1, INT64S},
      {"/VTKHDF/Steps/ConnectivityIdOffsets", 1, 1, INT64S},
  };
  _Static_assert(COUNT_OF(mesh) + 2UL * FIELD_COUNT <= COUNT_OF(s->tables.at),
                 "there must be room");
  memcpy(s->tables.at, mesh, sizeof mesh);
  s->tables.count = COUNT_OF(mesh);
  for (const Field *field = FIELDS; field < FIELDS + FIELD_COUNT; field++)
    if (field_applies(field, s->model)) add_field(s, field, in_file);
}

static size_t width_of(const ResultTable *t) { return (size_t)imax(t->columns, 1); }

static void add_to_checksum(ResultTable *t, const double *values, int64_t rows) {
  t->checksum = add_bytes(t->checksum, values, (size_t)rows * width_of(t) * sizeof *values);
}

// A sum does not depend on the tables' order.
int64_t snapshots_checksum(const Snapshots *s, int frames) {
  int64_t sum = 0;
  FOR_ITEMS (t, s->tables) sum += add_bytes(t->checksum, t->name, strlen(t->name));
  return frames == s->frames ? sum : s->earlier_checksum;
}

static aug_status append_rows(Snapshots *s, ResultTable *t, const FieldSource *from,
                              aug_error *error) {
  SCOPED Pool scratch = {0};
  const size_t width = width_of(t);
  double *values = pool_allocate(&scratch, (size_t)imin(t->rows, PIECE), width * sizeof *values);
  if (!values) return FAILURE(IN_FILE(s->hdf.path), "cannot write it: out of memory");
  for (int32_t first = 0, count; first < t->rows; first += count) {
    count = imin(PIECE, t->rows - first);
    *values = (double)(t->first + t->stride * s->frames);
    for (int32_t i = 0; t->row && i < count; i++)
      t->row(from, first + i, &values[(size_t)i * width]);
    for (size_t i = 0; t->type == SINGLES && i < (size_t)count * width; i++)
      values[i] = (float)values[i];
    add_to_checksum(t, values, count);
    hdf_append(&s->hdf, t->name, H5T_NATIVE_DOUBLE, count, values);
  }
  return AUG_OK;
}

aug_status create_snapshots(Snapshots *s, const char *path, aug_error *error) {
  enum { FRAMES_AT_ONCE = 64 };
  Hdf *h = &s->hdf;
  TRY(hdf_create(h, path, 0, error));
  h->compression = s->scene->output.compression;
  const hid_t types[] = {H5T_IEEE_F64LE, H5T_IEEE_F32LE, H5T_STD_U8LE, H5T_STD_I32LE,
                         H5T_STD_I64LE};
  list_tables(s, false);
  FOR_ITEMS (t, s->tables) {
    hdf_table(h, t->name, types[t->type], t->columns,
              t->rows == 1 && !t->constant ? FRAMES_AT_ONCE : t->rows);
    if (t->constant) TRY(append_rows(s, t, &(FieldSource){s->assembly}, error));
  }
  hdf_integers(h, "/VTKHDF", "Version", 2, (int[]){2, 0});
  hdf_text(h, "/VTKHDF", "Type", "UnstructuredGrid");
  hdf_integers(h, "/VTKHDF/Steps", "NSteps", 1, &s->frames);
  hdf_integers(h, "/", "format_version", 1, (int[]){FORMAT_VERSION});
  hdf_text(h, "/", "augury_version", AUG_VERSION);
  return hdf_commit(h, error);
}

static int64_t rows_in(const ResultTable *t, int frames) {
  return (int64_t)t->rows * (t->constant ? 1 : frames);
}

static aug_status read_checksum(Hdf *h, ResultTable *t, int frames, aug_error *error) {
  SCOPED Pool scratch = {0};
  double *values;
  NEW(&scratch, values, PIECE * width_of(t));
  for (int64_t first = 0, count; first < rows_in(t, frames) && !h->failed; first += count) {
    count = rows_in(t, frames) - first < PIECE ? rows_in(t, frames) - first : PIECE;
    hdf_read(h, t->name, H5T_NATIVE_DOUBLE, t->columns, first, count, values);
    add_to_checksum(t, values, count);
  }
  return hdf_status(h, error);
}

aug_status reopen_snapshots(Snapshots *s, const char *path, int frames, int64_t checksum,
                            aug_error *error) {
  TRY(hdf_open(&s->hdf, path, true, FORMAT_VERSION, error));
  s->frames = hdf_read_integer(&s->hdf, "/VTKHDF/Steps", "NSteps");
  TRY(hdf_status(&s->hdf, error));
  REQUIRE(s->frames >= frames, IN_FILE(path), "it has %d frames, but had %d at the checkpoint",
          s->frames, frames);
  list_tables(s, true);
  FOR_ITEMS (t, s->tables) {
    s->hdf.failed |= hdf_rows(&s->hdf, t->name) != rows_in(t, s->frames);
    TRY(read_checksum(&s->hdf, t, frames, error));
  }
  REQUIRE(checksum == UNKNOWN_CHECKSUM || checksum == snapshots_checksum(s, s->frames),
          IN_FILE(path), CHANGED_SINCE_CHECKPOINT);
  return AUG_OK;
}

aug_status rewind_snapshots(Snapshots *s, int frames, aug_error *error) {
  if (s->frames == frames) return AUG_OK;
  s->frames = frames;
  FOR_ITEMS (t, s->tables)
    if (!t->constant) hdf_shorten(&s->hdf, t->name, rows_in(t, frames));
  hdf_integers(&s->hdf, "/VTKHDF/Steps", "NSteps", 1, &s->frames);
  TRY(hdf_finish(&s->hdf, error));

  // Opened anew, HDF5 forgets the gaps. Frames that filled them would have to pass the journal.
  hdf_close(&s->hdf);
  return hdf_open(&s->hdf, s->hdf.path, true, FORMAT_VERSION, error);
}

aug_status write_snapshot(Snapshots *s, const Frame *frame, aug_error *error) {
  const FieldSource from = {s->assembly, frame};
  s->earlier_checksum = snapshots_checksum(s, s->frames);
  FOR_ITEMS (t, s->tables)
    if (!t->constant) TRY(append_rows(s, t, &from, error));
  hdf_integers(&s->hdf, "/VTKHDF/Steps", "NSteps", 1, (int[]){s->frames + 1});
  TRY(hdf_commit(&s->hdf, error));
  s->frames++;
  return AUG_OK;
}

aug_status sync_snapshots(Snapshots *s, aug_error *error) {
  s->hdf.disk.durable = true;
  return hdf_commit(&s->hdf, error);
}

void close_snapshots(Snapshots *s) { hdf_close(&s->hdf); }

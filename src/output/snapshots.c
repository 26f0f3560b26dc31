#include "snapshots.h"

#include "format.h"

#include <stdio.h>

// What a field's values are made from. Constant fields have no frame.
typedef struct {
  const Assembly *assembly;
  const Frame *frame;
} Source;

// Gives one row of a table. Doubles hold every integer that a mesh has.
typedef void Row(const Source *from, int32_t i, double *row);

static void put_vector(double *row, Vec3 v) { memcpy(row, &v, sizeof v); }

static void position(const Source *from, int32_t i, double *row) {
  put_vector(row, from->frame->position[i]);
}
static void velocity(const Source *from, int32_t i, double *row) {
  put_vector(row, from->frame->velocity[i]);
}
static void displacement(const Source *from, int32_t i, double *row) {
  put_vector(row, sub(from->frame->position[i], from->assembly->position[i]));
}
static void contact_force(const Source *from, int32_t i, double *row) {
  put_vector(row, from->frame->contact_force[i]);
}
static void node_id(const Source *from, int32_t i, double *row) {
  *row = (double)from->assembly->node_number[i];
}
static void stress(const Source *from, int32_t i, double *row) {
  memcpy(row, &from->frame->stress[i], sizeof(Sym3));
}
static void equivalent_stress(const Source *from, int32_t i, double *row) {
  *row = von_mises(from->frame->stress[i]);
}
static void pressure(const Source *from, int32_t i, double *row) {
  *row = -trace(from->frame->stress[i]) / 3;
}
static void plastic_strain(const Source *from, int32_t i, double *row) {
  *row = from->frame->condition[i].plastic_strain;
}
static void temperature(const Source *from, int32_t i, double *row) {
  *row = from->frame->condition[i].temperature;
}
static void eroded(const Source *from, int32_t i, double *row) {
  *row = from->frame->condition[i].eroded;
}
static void ghost_type(const Source *from, int32_t i, double *row) {
  *row = from->frame->condition[i].eroded ? 32 : 0; // HIDDENCELL
}
static void body(const Source *from, int32_t i, double *row) {
  *row = body_of_element(from->assembly, i);
}
static void element_id(const Source *from, int32_t i, double *row) {
  *row = (double)from->assembly->element_number[i];
}
static void corner(const Source *from, int32_t i, double *row) {
  const Tet *tet = &from->assembly->tet[i / 4];
  *row = tet->node[i % 4];
}
static void offset(const Source *from, int32_t i, double *row) {
  (void)from;
  *row = 4. * i;
}
static void cell_type(const Source *from, int32_t i, double *row) {
  (void)from, (void)i;
  *row = 10; // VTK_TETRA
}

typedef enum { REAL, BYTE, CONSTANT_INT32, CONSTANT_INT64 } FieldType;
typedef enum { ALWAYS, WITH_PLASTICITY, WITH_HEATING, WITH_EROSION } When;

typedef struct {
  const char *name;
  bool on_cells;
  int columns; // 0 for a scalar
  FieldType type;
  Row *row;
  When when;
} Field;

static const Field FIELDS[] = {
    {"velocity", false, 3, REAL, velocity},
    {"displacement", false, 3, REAL, displacement},
    {"contact_force", false, 3, REAL, contact_force},
    {"node_id", false, 0, CONSTANT_INT64, node_id},
    {"stress", true, 6, REAL, stress},
    {"von_mises", true, 0, REAL, equivalent_stress},
    {"pressure", true, 0, REAL, pressure},
    {"plastic_strain", true, 0, REAL, plastic_strain, WITH_PLASTICITY},
    {"temperature", true, 0, REAL, temperature, WITH_HEATING},
    {"eroded", true, 0, BYTE, eroded, WITH_EROSION},
    {"vtkGhostType", true, 0, BYTE, ghost_type, WITH_EROSION},
    {"body", true, 0, CONSTANT_INT32, body},
    {"element_id", true, 0, CONSTANT_INT64, element_id},
};

typedef struct {
  char text[96];
} Name;

static Name field_name(const Field *field, bool offsets) {
  Name name;
  snprintf(name.text, sizeof name.text, "/VTKHDF/%s%sData%s/%s", offsets ? "Steps/" : "",
           field->on_cells ? "Cell" : "Point", offsets ? "Offsets" : "", field->name);
  return name;
}

static bool applies(const Field *field, const Model *m) {
  return (bool[]){true, m->has_plasticity, m->has_heating, m->has_erosion}[field->when];
}

static bool varies(const Field *field) { return field->type < CONSTANT_INT32; }

static int32_t field_rows(const Assembly *a, const Field *field) {
  return field->on_cells ? a->element_count : a->node_count;
}

// A piece at a time, so that no field needs a whole copy of itself.
static aug_status append_rows(Hdf *h, const char *name, const Source *from, Row *row, int columns,
                              int32_t rows, aug_error *error) {
  enum { PIECE = 1 << 17 };
  SCOPED Pool scratch = {0};
  size_t width = (size_t)most(columns, 1);
  double *values = pool_allocate(&scratch, (size_t)least(rows, PIECE), width * sizeof *values);
  if (!values) return FAILURE(IN_FILE(h->path), "cannot write it: out of memory");
  for (int32_t first = 0, count; first < rows; first += count) {
    count = least(PIECE, rows - first);
    for (int32_t i = 0; i < count; i++) row(from, first + i, &values[(size_t)i * width]);
    hdf_append(h, name, H5T_NATIVE_DOUBLE, count, values);
  }
  return AUG_OK;
}

static aug_status write_column(Hdf *h, const char *name, hid_t type, const Source *from, Row *row,
                               int32_t rows, aug_error *error) {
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

static aug_status write_topology(Hdf *h, const Source *from, aug_error *error) {
  int32_t cells = from->assembly->element_count;
  write_integer(h, "/VTKHDF/NumberOfPoints", from->assembly->node_count);
  write_integer(h, "/VTKHDF/NumberOfCells", cells);
  write_integer(h, "/VTKHDF/NumberOfConnectivityIds", 4 * (int64_t)cells);
  TRY(write_column(h, "/VTKHDF/Connectivity", H5T_STD_I64LE, from, corner, 4 * cells, error));
  TRY(write_column(h, "/VTKHDF/Offsets", H5T_STD_I64LE, from, offset, cells + 1, error));
  return write_column(h, "/VTKHDF/Types", H5T_STD_U8LE, from, cell_type, cells, error);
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

aug_status open_snapshots(Snapshots *s, const char *path, const Scene *scene, const Assembly *a,
                          const Model *model, aug_error *error) {
  enum { FRAMES_AT_ONCE = 64 };
  *s = (Snapshots){.assembly = a, .model = model};
  Hdf *h = &s->hdf;
  const Source from = {a, NULL};
  TRY(hdf_create(h, path, error));
  TRY(write_topology(h, &from, error));
  hid_t real = scene->single_precision_output ? H5T_IEEE_F32LE : H5T_IEEE_F64LE;
  hdf_table(h, "/VTKHDF/Points", real, 3, a->node_count);
  hdf_table(h, "/VTKHDF/Steps/Values", H5T_IEEE_F64LE, 0, FRAMES_AT_ONCE);
  hdf_table(h, "/VTKHDF/Steps/PointOffsets", H5T_STD_I64LE, 0, FRAMES_AT_ONCE);
  for (size_t i = 0; i < COUNT_OF(SAME_IN_EACH_FRAME); i++)
    hdf_table(h, SAME_IN_EACH_FRAME[i].name, H5T_STD_I64LE, SAME_IN_EACH_FRAME[i].columns,
              FRAMES_AT_ONCE);
  for (const Field *field = FIELDS; field < FIELDS + COUNT_OF(FIELDS); field++) {
    if (!applies(field, model)) continue;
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
  return hdf_flush(h, error);
}

aug_status write_snapshot(Snapshots *s, const Frame *frame, aug_error *error) {
  Hdf *h = &s->hdf;
  const Assembly *a = s->assembly;
  const Source from = {a, frame};
  const int64_t before = s->frames;
  TRY(append_rows(h, "/VTKHDF/Points", &from, position, 3, a->node_count, error));
  for (const Field *field = FIELDS; field < FIELDS + COUNT_OF(FIELDS); field++) {
    if (!applies(field, s->model)) continue;
    int32_t rows = varies(field) ? field_rows(a, field) : 0;
    TRY(append_rows(h, field_name(field, false).text, &from, field->row, field->columns, rows,
                    error));
    append_integer(h, field_name(field, true).text, before * rows);
  }
  hdf_append(h, "/VTKHDF/Steps/Values", H5T_NATIVE_DOUBLE, 1, &frame->time);
  append_integer(h, "/VTKHDF/Steps/PointOffsets", before * a->node_count);
  for (size_t i = 0; i < COUNT_OF(SAME_IN_EACH_FRAME); i++)
    append_integer(h, SAME_IN_EACH_FRAME[i].name, SAME_IN_EACH_FRAME[i].value);

  // The count goes last, so that it never names a frame that is not on disk.
  TRY(hdf_flush(h, error));
  s->frames++;
  hdf_integers(h, "/VTKHDF/Steps", "NSteps", 1, &s->frames);
  return hdf_flush(h, error);
}

void close_snapshots(Snapshots *s) { hdf_close(&s->hdf); }

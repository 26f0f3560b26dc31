// The fields of a frame, for snapshots and for the C API.
#pragma once

#include "model/assembly.h"
#include "solver/results.h"

// What a field's values are made from. Constant fields have no frame.
typedef struct {
  const Assembly *assembly;
  const Frame *frame;
} FieldSource;

// Gives one row of a table. Doubles hold every integer that a mesh has.
typedef void Row(const FieldSource *from, int32_t i, double *row);

typedef enum { REAL, BYTE, CONSTANT_INT32, CONSTANT_INT64 } FieldType;
typedef enum {
  ALWAYS,
  WITH_PLASTICITY,
  WITH_HEATING,
  WITH_DAMAGE,
  WITH_SOFTENING,
  WITH_EROSION
} When;

typedef struct {
  const char *name;
  bool on_cells;
  int columns; // 0 for a scalar
  FieldType type;
  Row *row;
  When when;
} Field;

enum { FIELD_COUNT = 17 };
extern const Field FIELDS[FIELD_COUNT], POSITION;

// The cells, as VTK has them: all their nodes, where each one's begin and the last ends, and types.
Row corner_row, offset_row, cell_type_row;
int32_t corner_count(const Assembly *assembly);

bool field_applies(const Field *field, const Model *model);
int32_t field_rows(const Assembly *assembly, const Field *field);

// The fields of a frame, for snapshots and for the C API.
#pragma once

#include "model/assembly.h"
#include "solver/results.h"

// What a field's values are made from. Constant fields have no frame.
typedef struct {
  const Assembly *assembly;
  const Frame *frame;
  const Material *material; // of each body
} FieldSource;

// Gives one row of a table. Doubles hold every integer that a mesh has.
typedef void Row(const FieldSource *from, int32_t i, double *row);

typedef enum { REAL, BYTE, CONSTANT_INT32, CONSTANT_INT64 } FieldType;
typedef enum { ALWAYS, WITH_PLASTICITY, WITH_HEATING, WITH_DAMAGE, WITH_EROSION } When;

typedef struct {
  const char *name;
  bool on_cells;
  int columns; // 0 for a scalar
  FieldType type;
  Row *row;
  When when;
} Field;

enum { FIELD_COUNT = 15 };
extern const Field FIELDS[FIELD_COUNT], POSITION;

// One of the four nodes of each element in turn.
Row corner_row;

bool field_applies(const Field *field, const Model *model);
int32_t field_rows(const Assembly *assembly, const Field *field);

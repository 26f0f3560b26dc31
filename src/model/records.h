// How checkpoints store structs: as named members, so that the structs themselves may change.
#pragma once

#include <stddef.h>

typedef enum { STORED_REAL, STORED_FLOAT, STORED_INT64, STORED_INT32, STORED_FLAG } StoredType;

// A run of numbers in a struct. A list of these, which ends with no name, is the struct's form.
// Released files have the names, which must therefore not change.
typedef struct {
  const char *name;
  size_t offset, size; // a size of 0 is the whole record
  StoredType type;
} StoredMember;

#define STORED(name, Struct, member, type)                                                         \
  { name, offsetof(Struct, member), sizeof(((Struct *)0)->member), STORED_##type }

// For records that hold only doubles, only int32_t or only bools.
extern const StoredMember REALS[], INTEGERS[], FLAGS[];

extern const StoredMember CLOCK_FORM[], WORK_FORM[], LEDGER_FORM[], WALL_FORM[], ELEMENT_FORM[],
    VOLUME_FORM[], SHARE_FORM[], MEMORY_FORM[];

// A thin layer over HDF5 that prints nothing, and remembers whether any call failed.
#pragma once

#include "support/error.h"

#include <hdf5.h>

typedef struct {
  hid_t file;
  const char *path;
  bool failed;
  int cause; // errno at the first failure
} Hdf;

aug_status hdf_create(Hdf *h, const char *path, aug_error *error);
aug_status hdf_flush(Hdf *h, aug_error *error);
void hdf_close(Hdf *h);

// Objects go by their full names, and groups are made as needed.

// A dataset with no rows yet, which will grow by about `batch` at a time. 0 columns make it 1D.
void hdf_table(Hdf *h, const char *name, hid_t file_type, int columns, int64_t batch);
void hdf_append(Hdf *h, const char *name, hid_t memory_type, int64_t rows, const void *values);

// An attribute, made or replaced. One value is a scalar.
void hdf_integers(Hdf *h, const char *object, const char *name, int count, const int *values);

// Fixed-length ASCII with no terminator, the only kind that VTK reads.
void hdf_text(Hdf *h, const char *object, const char *name, const char *text);

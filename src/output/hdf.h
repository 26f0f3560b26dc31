// A thin layer over HDF5 that prints nothing, and remembers whether any call failed.
#pragma once

#include "support/journal.h"

#include <hdf5.h>

typedef struct {
  hid_t file;
  const char *path;
  bool failed, writable;
  JournaledFile disk; // if it is writable
  int compression;    // gzip's level for new tables; 0 for none
} Hdf;

// A new file, as the draft of `path`. With a `header`, it leaves so many bytes at its start free,
// and has checksums on its structure.
aug_status hdf_create(Hdf *h, const char *path, hsize_t header, aug_error *error);

// Refuses a file whose `format_version` is above the `known` one.
aug_status hdf_open(Hdf *h, const char *path, bool writable, int known, aug_error *error);

// All the changes since the last commit reach the file together, or none does.
aug_status hdf_commit(Hdf *h, aug_error *error);
aug_status hdf_finish(Hdf *h, aug_error *error); // the last commit
aug_status hdf_status(const Hdf *h, aug_error *error);

// Whether or not it could be opened. What was not committed is dropped.
void hdf_close(Hdf *h);

// Objects go by their full names, and groups are made as needed.

// A dataset with no rows yet, which will grow by about `batch` at a time. 0 columns make it 1D.
void hdf_table(Hdf *h, const char *name, hid_t file_type, int columns, int64_t batch);
void hdf_append(Hdf *h, const char *name, hid_t memory_type, int64_t rows, const void *values);
void hdf_shorten(Hdf *h, const char *name, int64_t rows);

// -1 if there is no such table.
int64_t hdf_rows(Hdf *h, const char *name);

// Fails unless the table has these rows and this many columns.
void hdf_read(Hdf *h, const char *name, hid_t memory_type, int columns, int64_t first, int64_t rows,
              void *values);
int hdf_read_integer(Hdf *h, const char *object, const char *name);

// An attribute, made or replaced. One value is a scalar.
void hdf_integers(Hdf *h, const char *object, const char *name, int count, const int *values);

// Fixed-length ASCII with no terminator, the only kind that VTK reads.
void hdf_text(Hdf *h, const char *object, const char *name, const char *text);

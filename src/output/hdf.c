// HDF5 files, tables and attributes.
#include "hdf.h"

#include "format.h"
#include "hdf_driver.h"
#include "support/quiet_hdf5.h"

#include <errno.h>
#include <unistd.h>

static hid_t checked(Hdf *h, hid_t result) {
  h->failed |= result < 0 || h->disk.failure;
  return result;
}

aug_status hdf_status(const Hdf *h, aug_error *error) {
  if (h->disk.failure) return CANNOT_WRITE(h->path, h->disk.failure);
  REQUIRE(!h->failed, IN_FILE(h->path), "it is damaged, or is not a file that Augury wrote");
  return AUG_OK;
}

static hid_t begin_access(Hdf *h, const char *on_disk, bool fresh) {
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_file_locking(access, false, true); // so that a run and a viewer never block each other
  if (!h->writable) return access;
  open_journaled(&h->disk, on_disk, h->path, fresh);
  checked(h, use_journaled_file(access, &h->disk));
  return access;
}

aug_status hdf_create(Hdf *h, const char *path, hsize_t header, aug_error *error) {
  QUIET_HDF5;
  *h = (Hdf){.path = path, .writable = true};
  hid_t access = begin_access(h, draft_path(path).text, true),
        creation = H5Pcreate(H5P_FILE_CREATE);
  H5Pset_userblock(creation, header);
  if (header) H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
  if (!h->failed) h->file = checked(h, H5Fcreate(path, H5F_ACC_TRUNC, creation, access));
  H5Pclose(creation);
  H5Pclose(access);
  return hdf_status(h, error);
}

aug_status hdf_open(Hdf *h, const char *path, bool writable, int known, aug_error *error) {
  QUIET_HDF5;
  *h = (Hdf){.path = path};
  REQUIRE(access(path, R_OK) == 0, IN_FILE(path), "cannot read it: %s", strerror(errno));
  h->writable = writable;
  hid_t list = begin_access(h, path, false);
  if (!h->failed)
    h->file = checked(h, H5Fopen(path, writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, list));
  H5Pclose(list);
  int version = hdf_read_integer(h, "/", "format_version");
  TRY(hdf_status(h, error));
  REQUIRE(version <= known, IN_FILE(path), NEWER_FORMAT, version, known);
  return AUG_OK;
}

aug_status hdf_commit(Hdf *h, aug_error *error) {
  QUIET_HDF5;
  if (!h->failed) checked(h, H5Fflush(h->file, H5F_SCOPE_GLOBAL));
  if (!h->failed) commit_journaled(&h->disk);
  return hdf_status(h, error);
}

aug_status hdf_finish(Hdf *h, aug_error *error) {
  QUIET_HDF5;
  if (!h->failed) checked(h, H5Fclose(h->file)), h->file = 0;
  if (!h->failed) commit_journaled(&h->disk);
  return hdf_status(h, error);
}

void hdf_close(Hdf *h) {
  QUIET_HDF5;
  if (h->file > 0) H5Fclose(h->file);
  if (h->writable) close_journaled(&h->disk);
  h->file = 0;
  h->writable = false;
}

static hid_t making_groups(void) {
  hid_t links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  return links;
}

void hdf_table(Hdf *h, const char *name, hid_t file_type, int columns, int64_t batch) {
  QUIET_HDF5;
  const int64_t most_rows = 1 << 15;
  if (h->failed) return;
  int rank = columns ? 2 : 1;
  int64_t pieces = (batch + most_rows - 1) / most_rows;
  hsize_t size[2] = {0, (hsize_t)columns}, limit[2] = {H5S_UNLIMITED, (hsize_t)columns};
  hsize_t chunk[2] = {(hsize_t)((batch + pieces - 1) / pieces), (hsize_t)columns};
  hid_t space = H5Screate_simple(rank, size, limit), links = making_groups();
  hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_chunk(layout, rank, chunk);
  if (h->compression) {
    H5Pset_shuffle(layout);
    checked(h, H5Pset_deflate(layout, (unsigned)h->compression));
  }
  H5Pset_obj_track_times(layout, false); // the same run writes the same bytes
  hid_t table = checked(h, H5Dcreate2(h->file, name, file_type, space, links, layout, H5P_DEFAULT));
  H5Dclose(table);
  H5Pclose(layout);
  H5Pclose(links);
  H5Sclose(space);
}

typedef struct {
  hid_t id;
  int rank;
  hsize_t size[2];
} Table;

static Table open_table(Hdf *h, const char *name) {
  Table table = {checked(h, H5Dopen2(h->file, name, H5P_DEFAULT))};
  hid_t space = H5Dget_space(table.id);
  table.rank = H5Sget_simple_extent_ndims(space);
  h->failed |= table.rank < 1 || table.rank > 2;
  if (!h->failed) H5Sget_simple_extent_dims(space, table.size, NULL);
  H5Sclose(space);
  return table;
}

// Writes from `in` or reads to `out`, and closes the table.
static void transfer(Hdf *h, Table table, hid_t type, hsize_t first, hsize_t rows, const void *in,
                     void *out) {
  if (!h->failed && rows > 0) {
    hsize_t start[2] = {first, 0}, count[2] = {rows, table.size[1]};
    hid_t space = H5Dget_space(table.id), memory = H5Screate_simple(table.rank, count, NULL);
    H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
    checked(h, in ? H5Dwrite(table.id, type, memory, space, H5P_DEFAULT, in)
                  : H5Dread(table.id, type, memory, space, H5P_DEFAULT, out));
    H5Sclose(memory);
    H5Sclose(space);
  }
  checked(h, H5Dclose(table.id));
}

void hdf_append(Hdf *h, const char *name, hid_t memory_type, int64_t rows, const void *values) {
  QUIET_HDF5;
  if (h->failed) return;
  Table table = open_table(h, name);
  hsize_t first = table.size[0];
  table.size[0] += (hsize_t)rows;
  checked(h, H5Dset_extent(table.id, table.size));
  transfer(h, table, memory_type, first, (hsize_t)rows, values, NULL);
}

void hdf_read(Hdf *h, const char *name, hid_t memory_type, int columns, int64_t first, int64_t rows,
              void *values) {
  QUIET_HDF5;
  if (h->failed) return;
  Table table = open_table(h, name);
  h->failed |= table.size[1] != (hsize_t)columns || (hsize_t)first + (hsize_t)rows > table.size[0];
  transfer(h, table, memory_type, (hsize_t)first, (hsize_t)rows, NULL, values);
}

void hdf_shorten(Hdf *h, const char *name, int64_t rows) {
  QUIET_HDF5;
  if (h->failed) return;
  Table table = open_table(h, name);
  h->failed |= (hsize_t)rows > table.size[0];
  table.size[0] = (hsize_t)rows;
  if (!h->failed) checked(h, H5Dset_extent(table.id, table.size));
  checked(h, H5Dclose(table.id));
}

int64_t hdf_rows(Hdf *h, const char *name) {
  QUIET_HDF5;
  if (h->failed || H5Lexists(h->file, name, H5P_DEFAULT) <= 0) return -1;
  Table table = open_table(h, name);
  H5Dclose(table.id);
  return (int64_t)table.size[0];
}

int hdf_read_integer(Hdf *h, const char *object, const char *name) {
  QUIET_HDF5;
  int value = 0;
  if (h->failed) return value;
  hid_t attribute = H5Aopen_by_name(h->file, object, name, H5P_DEFAULT, H5P_DEFAULT);
  hid_t space = H5Aget_space(attribute);
  checked(h, H5Sget_simple_extent_npoints(space) == 1 ? H5Aread(attribute, H5T_NATIVE_INT, &value)
                                                      : -1);
  H5Sclose(space);
  H5Aclose(attribute);
  return value;
}

static void set_attribute(Hdf *h, const char *object, const char *name, hid_t type, hsize_t count,
                          const void *values) {
  QUIET_HDF5;
  if (h->failed) return;
  hid_t owner = checked(h, H5Oopen(h->file, object, H5P_DEFAULT));
  hid_t space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
  hid_t attribute = H5Aexists(owner, name) > 0
                        ? H5Aopen(owner, name, H5P_DEFAULT)
                        : H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  checked(h, H5Awrite(attribute, type, values));
  H5Aclose(attribute);
  H5Sclose(space);
  H5Oclose(owner);
}

void hdf_integers(Hdf *h, const char *object, const char *name, int count, const int *values) {
  set_attribute(h, object, name, H5T_NATIVE_INT, (hsize_t)count, values);
}

void hdf_text(Hdf *h, const char *object, const char *name, const char *text) {
  hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, strlen(text));
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  set_attribute(h, object, name, type, 1, text);
  H5Tclose(type);
}

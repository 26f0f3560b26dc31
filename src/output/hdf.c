#include "hdf.h"

#include <errno.h>
#include <string.h>

static hid_t checked(Hdf *h, hid_t result) {
  if (result < 0 && !h->failed) h->cause = errno;
  h->failed |= result < 0;
  return result;
}

static aug_status hdf_status(const Hdf *h, aug_error *error) {
  if (!h->failed) return AUG_OK;
  return FAILURE(IN_FILE(h->path), "cannot write it: %s",
                 h->cause ? strerror(h->cause) : "HDF5 failed");
}

aug_status hdf_create(Hdf *h, const char *path, aug_error *error) {
  *h = (Hdf){.path = path};
  H5dont_atexit(); // HDF5 1.10 crashes at exit after a file has failed to close
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_file_locking(access, false, true); // so that a viewer can look in during the run
  errno = 0;
  h->file = checked(h, H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access));
  H5Pclose(access);
  return hdf_status(h, error);
}

aug_status hdf_flush(Hdf *h, aug_error *error) {
  if (!h->failed) checked(h, H5Fflush(h->file, H5F_SCOPE_GLOBAL));
  return hdf_status(h, error);
}

void hdf_close(Hdf *h) {
  if (h->file > 0) H5Fclose(h->file);
  h->file = 0;
}

static hid_t making_groups(void) {
  hid_t links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  return links;
}

void hdf_table(Hdf *h, const char *name, hid_t file_type, int columns, int64_t batch) {
  const int64_t most_rows = 1 << 15;
  if (h->failed) return;
  int rank = columns ? 2 : 1;
  int64_t pieces = (batch + most_rows - 1) / most_rows;
  hsize_t size[2] = {0, (hsize_t)columns}, limit[2] = {H5S_UNLIMITED, (hsize_t)columns};
  hsize_t chunk[2] = {(hsize_t)((batch + pieces - 1) / pieces), (hsize_t)columns};
  hid_t space = H5Screate_simple(rank, size, limit), links = making_groups();
  hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_chunk(layout, rank, chunk);
  H5Pset_obj_track_times(layout, false); // the same run writes the same bytes
  hid_t table = checked(h, H5Dcreate2(h->file, name, file_type, space, links, layout, H5P_DEFAULT));
  H5Dclose(table);
  H5Pclose(layout);
  H5Pclose(links);
  H5Sclose(space);
}

void hdf_append(Hdf *h, const char *name, hid_t memory_type, int64_t rows, const void *values) {
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  if (h->failed) return;
  hid_t table = checked(h, H5Dopen2(h->file, name, H5P_DEFAULT)), space = H5Dget_space(table);
  hsize_t size[2] = {0, 0};
  int rank = H5Sget_simple_extent_dims(space, size, NULL);
  H5Sclose(space);
  hsize_t start[2] = {size[0], 0}, count[2] = {(hsize_t)rows, size[1]};
  size[0] += count[0];
  checked(h, H5Dset_extent(table, size));
  space = H5Dget_space(table);
  H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
  hid_t memory = H5Screate_simple(rank, count, NULL);
  checked(h, H5Dwrite(table, memory_type, memory, space, H5P_DEFAULT, values));
  H5Sclose(memory);
  H5Sclose(space);
  checked(h, H5Dclose(table));
}

static void set_attribute(Hdf *h, const char *object, const char *name, hid_t type, hsize_t count,
                          const void *values) {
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

// An HDF5 file driver that writes through a journal.
#include "hdf_driver.h"

#include <pthread.h>
#include <stdlib.h>

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

typedef struct {
  H5FD_t base;
  JournaledFile *file;
  haddr_t allocated; // the end of the addresses that HDF5 has handed out
} Handle;

static JournaledFile *file_of(const H5FD_t *handle) { return ((const Handle *)handle)->file; }

static H5FD_t *open_handle(const char *name, unsigned flags, hid_t access, haddr_t limit) {
  (void)name, (void)flags, (void)limit;
  JournaledFile *const *file = H5Pget_driver_info(access);
  Handle *handle = file ? calloc(1, sizeof *handle) : NULL;
  if (handle) handle->file = *file;
  return (H5FD_t *)handle;
}

static herr_t close_handle(H5FD_t *handle) {
  free(handle);
  return 0;
}

static int compare(const H5FD_t *a, const H5FD_t *b) {
  uintptr_t left = (uintptr_t)file_of(a), right = (uintptr_t)file_of(b);
  return (left > right) - (left < right);
}

static herr_t query(const H5FD_t *handle, unsigned long *features) {
  (void)handle;
  *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_AGGREGATE_SMALLDATA;
  return 0;
}

static haddr_t get_allocated(const H5FD_t *handle, H5FD_mem_t type) {
  (void)type;
  return ((const Handle *)handle)->allocated;
}

static herr_t set_allocated(H5FD_t *handle, H5FD_mem_t type, haddr_t end) {
  (void)type;
  ((Handle *)handle)->allocated = end;
  return 0;
}

static haddr_t get_size(const H5FD_t *handle, H5FD_mem_t type) {
  (void)type;
  return file_of(handle)->size;
}

static herr_t read_bytes(H5FD_t *handle, H5FD_mem_t type, hid_t transfer, haddr_t at, size_t size,
                         void *bytes) {
  (void)type, (void)transfer;
  read_journaled(file_of(handle), at, size, bytes);
  return 0;
}

static herr_t write_bytes(H5FD_t *handle, H5FD_mem_t type, hid_t transfer, haddr_t at, size_t size,
                          const void *bytes) {
  (void)type, (void)transfer;
  write_journaled(file_of(handle), at, size, bytes);
  return 0;
}

static herr_t fit_size(H5FD_t *handle, hid_t transfer, hbool_t closing) {
  (void)transfer, (void)closing;
  file_of(handle)->size = ((Handle *)handle)->allocated;
  return 0;
}

// A host program may close HDF5, which then forgets its drivers.
static _Atomic hid_t driver;

static herr_t forget_driver(void) {
  driver = 0;
  return 0;
}

static const H5FD_class_t DRIVER = {
#ifdef H5FD_CLASS_VERSION
    .version = H5FD_CLASS_VERSION,
    .value = 470, // of those that are free for private use
#endif
    .name = "augury",
    .maxaddr = INT64_MAX,
    .fc_degree = H5F_CLOSE_STRONG,
    .terminate = forget_driver,
    .fapl_size = sizeof(JournaledFile *),
    .open = open_handle,
    .close = close_handle,
    .cmp = compare,
    .query = query,
    .get_eoa = get_allocated,
    .set_eoa = set_allocated,
    .get_eof = get_size,
    .read = read_bytes,
    .write = write_bytes,
    .truncate = fit_size,
    .fl_map = H5FD_FLMAP_DICHOTOMY,
};

herr_t use_journaled_file(hid_t access, JournaledFile *file) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&lock);
  if (driver <= 0) driver = H5FDregister(&DRIVER);
  pthread_mutex_unlock(&lock);
  return H5Pset_driver(access, driver, &file);
}

// Keeps HDF5 from printing its errors until the end of a block. The host program then has its own
// handler back.
#pragma once

#include <hdf5.h>

typedef struct {
  herr_t status; // negative for a handler of the first interface, which then stays
  H5E_auto2_t function;
  void *data;
} HdfHandler;

static inline HdfHandler take_hdf_handler(void) {
  HdfHandler handler = {0};
  handler.status = H5Eget_auto2(H5E_DEFAULT, &handler.function, &handler.data);
  if (handler.status >= 0) H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return handler;
}

static inline void restore_hdf_handler(const HdfHandler *handler) {
  if (handler->status >= 0) H5Eset_auto2(H5E_DEFAULT, handler->function, handler->data);
}

#define QUIET_HDF5                                                                                 \
  __attribute__((cleanup(restore_hdf_handler), unused)) const HdfHandler hosts_handler =           \
      take_hdf_handler()

// The communicator of a build without MPI.
#include "communicator.h"

const Communicator *comm(void) {
  static const Communicator alone = {0, 1, 0, 1};
  return &alone;
}

const char *comm_library(void) { return NULL; }

aug_status comm_join(aug_error *error) {
  (void)error;
  return AUG_OK;
}

void comm_leave(void) {}
void comm_max(uint64_t *values, int count) { (void)values, (void)count; }
void comm_broadcast(void *bytes, size_t size, int from) { (void)bytes, (void)size, (void)from; }
void comm_all_to_all(const int64_t *to_each, int64_t *from_each) { *from_each = *to_each; }
void comm_send(int rank, const void *bytes, size_t size) { (void)rank, (void)bytes, (void)size; }
void comm_receive(int rank, void *bytes, size_t size) { (void)rank, (void)bytes, (void)size; }
void comm_wait(void) {}

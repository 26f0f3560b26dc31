// The team of a build without MPI.
#include "team.h"

const Team *team(void) {
  static const Team alone = {0, 1, 0, 1};
  return &alone;
}

aug_status team_join(aug_error *error) {
  (void)error;
  return AUG_OK;
}

void team_leave(void) {}
void team_max(uint64_t *values, int count) { (void)values, (void)count; }
void team_broadcast(void *bytes, size_t size, int from) { (void)bytes, (void)size, (void)from; }
void team_transpose(const int64_t *to_each, int64_t *from_each) { *from_each = *to_each; }
void team_send(int rank, const void *bytes, size_t size) { (void)rank, (void)bytes, (void)size; }
void team_receive(int rank, void *bytes, size_t size) { (void)rank, (void)bytes, (void)size; }
void team_wait(void) {}

// Stands in for the CUDA backend in a build without it.
#include "backend.h"

#include <stdio.h>

Backend *cuda_open(int turn, char *why, size_t size) {
  (void)turn;
  snprintf(why, size, "this build has no CUDA backend");
  return NULL;
}

// Stands in for the CUDA backend in a build without it.
#include "backend.h"

Backend *cuda_open(int device, int turn, CudaRefusal *refusal) {
  (void)device, (void)turn;
  *refusal = (CudaRefusal){CUDA_NO_DEVICE, "this build has no CUDA backend"};
  return NULL;
}

// Times a step's phases with events, and names them to profilers with NVTX ranges.
#include "device.cuh"

#include <nvtx3/nvToolsExt.h>

void enter_phase(Backend *backend, Phase phase) {
  static const char *const NAMES[] = {PHASES(PHASE_TEXT)};
  Cuda *cuda = as_cuda(backend);
  PhaseTimer &timer = cuda->timer;
  if (!timer.running || (timer.marks == PhaseTimer::MAX_MARKS - 1 && phase != BETWEEN_STEPS))
    return;
  if (timer.marks > 0) nvtxRangePop();
  if (phase != BETWEEN_STEPS) nvtxRangePushA(NAMES[phase]);
  cudaEvent_t &event = timer.event[timer.marks];
  if (!event) succeeded(cuda, cudaEventCreate(&event));
  succeeded(cuda, cudaEventRecord(event, cuda->stream[STREAM_MAIN]));
  timer.phase[timer.marks++] = phase;
}

void read_timer(Cuda *cuda) {
  PhaseTimer &timer = cuda->timer;
  for (int i = 0; i + 1 < timer.marks; i++) {
    float milliseconds = 0;
    succeeded(cuda, cudaEventElapsedTime(&milliseconds, timer.event[i], timer.event[i + 1]));
    cuda->phase_seconds[timer.phase[i]] += 1e-3 * milliseconds;
  }
  timer.marks = 0;
}

void free_timer(Cuda *cuda) {
  for (cudaEvent_t event : cuda->timer.event)
    if (event) cudaEventDestroy(event);
}

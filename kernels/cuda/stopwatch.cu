// Times a step's phases with events, and names them to profilers with NVTX ranges.
#include "device.cuh"

#include <nvtx3/nvToolsExt.h>

void enter_phase(Backend *backend, Phase phase) {
  static const char *const NAMES[] = {PHASES(PHASE_TEXT)};
  Cuda *cuda = static_cast<Cuda *>(backend);
  Stopwatch &watch = cuda->stopwatch;
  if (!watch.running || (watch.marks == Stopwatch::MAX_MARKS - 1 && phase != BETWEEN_STEPS)) return;
  if (watch.marks > 0) nvtxRangePop();
  if (phase != BETWEEN_STEPS) nvtxRangePushA(NAMES[phase]);
  cudaEvent_t &event = watch.event[watch.marks];
  if (!event) succeeded(cuda, cudaEventCreate(&event));
  succeeded(cuda, cudaEventRecord(event, cuda->stream[LANE_MAIN]));
  watch.phase[watch.marks++] = phase;
}

void read_stopwatch(Cuda *cuda) {
  Stopwatch &watch = cuda->stopwatch;
  for (int i = 0; i + 1 < watch.marks; i++) {
    float milliseconds = 0;
    succeeded(cuda, cudaEventElapsedTime(&milliseconds, watch.event[i], watch.event[i + 1]));
    cuda->phase_seconds[watch.phase[i]] += 1e-3 * milliseconds;
  }
  watch.marks = 0;
}

void free_stopwatch(Cuda *cuda) {
  for (cudaEvent_t event : cuda->stopwatch.event)
    if (event) cudaEventDestroy(event);
}

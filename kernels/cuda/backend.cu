// The CUDA backend: device memory, its streams, and the step as a graph.
#include "device.cuh"

#include <initializer_list>
#include <stdio.h>
#include <stdlib.h>

static size_t free_memory(Backend *backend) {
  size_t free = 0, total = 0;
  succeeded(as_cuda(backend), cudaMemGetInfo(&free, &total));
  return free;
}

static void *allocate(Backend *backend, size_t bytes) {
  Cuda *cuda = as_cuda(backend);
  void *memory = nullptr;
  if (cudaMalloc(&memory, bytes ? bytes : 1) != cudaSuccess) {
    cudaGetLastError(); // the caller reports it
    return nullptr;
  }
  succeeded(cuda, cudaMemsetAsync(memory, 0, bytes, cuda->stream[STREAM_MAIN]));
  return memory;
}

static void release(Backend *backend, void *memory) {
  if (memory) succeeded(as_cuda(backend), cudaFree(memory));
}

// The runtime has staged pageable memory by the time that this returns.
static void upload(Backend *backend, void *to, const void *from, size_t bytes) {
  Cuda *cuda = as_cuda(backend);
  if (bytes == 0) return;
  succeeded(cuda,
            cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, cuda->stream[STREAM_MAIN]));
}

static void finish(Backend *backend) {
  Cuda *cuda = as_cuda(backend);
  succeeded(cuda, cudaStreamSynchronize(cuda->stream[STREAM_MAIN]));
}

static void download(Backend *backend, void *to, const void *from, size_t bytes) {
  Cuda *cuda = as_cuda(backend);
  if (bytes == 0) return;
  succeeded(cuda,
            cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, cuda->stream[STREAM_MAIN]));
  finish(cuda);
  if (!cuda->timer.running) read_timer(cuda);
}

static void copy(Backend *backend, void *to, const void *from, size_t bytes) {
  Cuda *cuda = as_cuda(backend);
  if (bytes == 0) return;
  succeeded(cuda,
            cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, cuda->stream[STREAM_MAIN]));
}

static void hand_over(Cuda *cuda, cudaEvent_t event, int from, int to) {
  succeeded(cuda, cudaEventRecord(event, cuda->stream[from]));
  succeeded(cuda, cudaStreamWaitEvent(cuda->stream[to], event));
}

static void *allocate_pinned(Backend *backend, size_t bytes) {
  as_cuda(backend);
  void *memory = nullptr;
  if (cudaMallocHost(&memory, bytes ? bytes : 1) == cudaSuccess) return memory;
  cudaGetLastError(); // the caller reports it
  return nullptr;
}

static void release_pinned(Backend *backend, void *memory) {
  if (memory) succeeded(as_cuda(backend), cudaFreeHost(memory));
}

static void fetch(Backend *backend, void *to, const void *from, size_t bytes) {
  Cuda *cuda = as_cuda(backend);
  if (bytes == 0) return;
  hand_over(cuda, cuda->forked, STREAM_MAIN, STREAM_FETCH);
  succeeded(cuda,
            cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, cuda->stream[STREAM_FETCH]));
  succeeded(cuda, cudaEventRecord(cuda->fetched, cuda->stream[STREAM_FETCH]));
}

static bool await_fetches(Backend *backend) {
  return cudaEventSynchronize(as_cuda(backend)->fetched) == cudaSuccess;
}

static void forget_step(Cuda *cuda) {
  if (cuda->step) succeeded(cuda, cudaGraphExecDestroy(cuda->step));
  cuda->step = nullptr;
}

static void prepare(Backend *backend, const World *world) {
  forget_step(as_cuda(backend));
  prepare_elements(as_cuda(backend), world);
  prepare_sort(as_cuda(backend), world);
}

static void launch(Backend *backend, const World *world, Pass pass, Stream which) {
  Cuda *cuda = as_cuda(backend);
  if (!cuda->failure[0])
    launch_pass(cuda, world, pass, cuda->stream[cuda->timer.running ? STREAM_MAIN : which]);
}

static void fork_streams(Backend *backend) {
  hand_over(as_cuda(backend), as_cuda(backend)->forked, STREAM_MAIN, STREAM_SIDE);
}

static void join_streams(Backend *backend) {
  hand_over(as_cuda(backend), as_cuda(backend)->joined, STREAM_SIDE, STREAM_MAIN);
}

static void capture(Cuda *cuda, StepFunction *step, void *context) {
  cudaStream_t stream = cuda->stream[STREAM_MAIN];
  cudaGraph_t graph = nullptr;
  if (!succeeded(cuda, cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal))) return;
  step(context);
  if (succeeded(cuda, cudaStreamEndCapture(stream, &graph)))
    succeeded(cuda, cudaGraphInstantiateWithFlags(&cuda->step, graph,
                                                  cudaGraphInstantiateFlagUseNodePriority));
  if (graph) succeeded(cuda, cudaGraphDestroy(graph));
}

static void repeat(Backend *backend, const World *, StepFunction *step, void *context, int count) {
  Cuda *cuda = as_cuda(backend);
  if (!cuda->step && !cuda->live_steps && !cuda->failure[0]) capture(cuda, step, context);
  // Other ranks count on a live step's messages, even from one that has failed.
  for (int i = 0; i < count && (cuda->live_steps || !cuda->failure[0]); i++) {
    // Step 0 is not typical, and the timer holds one step at a time.
    bool due = cuda->timing_interval > 0 && cuda->steps > 0 &&
               (cuda->steps - 1) % cuda->timing_interval == 0;
    cuda->steps++;
    cuda->timer.running = due && cuda->timer.marks == 0;
    if (cuda->timer.running || cuda->live_steps)
      step(context);
    else
      succeeded(cuda, cudaGraphLaunch(cuda->step, cuda->stream[STREAM_MAIN]));
  }
  cuda->timer.running = false;
}

static void close_cuda(Backend *backend) {
  Cuda *cuda = as_cuda(backend);
  forget_step(cuda);
  release(cuda, cuda->orders.order);
  release(cuda, cuda->orders.slot_end);
  release(cuda, cuda->sort_space);
  free_timer(cuda);
  for (cudaEvent_t event : {cuda->forked, cuda->joined, cuda->fetched})
    if (event) cudaEventDestroy(event);
  for (cudaStream_t stream : cuda->stream)
    if (stream) cudaStreamDestroy(stream);
  free(cuda);
}

static const BackendTable table = {
    .name = "cuda",
    .cluster_size = CUDA_CLUSTER_SIZE,
    .shares_host_memory = false,
    .free_memory = free_memory,
    .allocate = allocate,
    .allocate_sparse = allocate,
    .release = release,
    .upload = upload,
    .download = download,
    .copy = copy,
    .set_up = &SET_UP_ON_DEVICE,
    .pack = pack_records,
    .finish = finish,
    .allocate_pinned = allocate_pinned,
    .release_pinned = release_pinned,
    .fetch = fetch,
    .await_fetches = await_fetches,
    .prepare = prepare,
    .launch = launch,
    .iterate = launch_rounds,
    .enter = enter_phase,
    .fork = fork_streams,
    .join = join_streams,
    .repeat = repeat,
    .close = close_cuda,
};

// Fails on a device that the build has no code for.
__global__ void probe_kernel() {}

static void start_device(Cuda *cuda) {
  int low = 0, high = 0;
  cudaDeviceProp properties;
  cudaFuncAttributes attributes;
  if (!succeeded(cuda, cudaSetDevice(cuda->ordinal)) ||
      !succeeded(cuda, cudaGetDeviceProperties(&properties, cuda->ordinal)))
    return;
  snprintf(cuda->device, sizeof cuda->device, "%s, sm_%d%d", properties.name, properties.major,
           properties.minor);
  if (!succeeded(cuda, cudaFuncGetAttributes(&attributes, probe_kernel))) return;
  cuda->multiprocessors = properties.multiProcessorCount;
  cuda->max_blocks = 32 * cuda->multiprocessors;

  // The side stream is a chain of short kernels, which must not queue behind the elements' blocks.
  succeeded(cuda, cudaDeviceGetStreamPriorityRange(&low, &high));
  succeeded(cuda,
            cudaStreamCreateWithPriority(&cuda->stream[STREAM_MAIN], cudaStreamNonBlocking, low));
  succeeded(cuda,
            cudaStreamCreateWithPriority(&cuda->stream[STREAM_SIDE], cudaStreamNonBlocking, high));
  succeeded(cuda, cudaStreamCreateWithFlags(&cuda->stream[STREAM_FETCH], cudaStreamNonBlocking));
  succeeded(cuda, cudaEventCreateWithFlags(&cuda->fetched,
                                           cudaEventDisableTiming | cudaEventBlockingSync));
  succeeded(cuda, cudaEventCreateWithFlags(&cuda->forked, cudaEventDisableTiming));
  succeeded(cuda, cudaEventCreateWithFlags(&cuda->joined, cudaEventDisableTiming));
}

static void explain(cudaError_t error, CudaRefusal *refusal) {
  int driver = 0;
  if (error == cudaErrorInsufficientDriver) cudaDriverGetVersion(&driver);
  refusal->kind = error == cudaErrorNoDevice                        ? CudaRefusal::CUDA_NO_DEVICE
                  : error == cudaErrorInsufficientDriver && !driver ? CudaRefusal::CUDA_NO_DRIVER
                                                                    : CudaRefusal::CUDA_UNUSABLE;
  const int used =
      snprintf(refusal->why, sizeof refusal->why, "no usable CUDA device (CUDA: %s)",
               refusal->kind == CudaRefusal::CUDA_NO_DRIVER ? "no driver was found"
                                                            : cudaGetErrorString(error));
  if (driver)
    snprintf(refusal->why + used, sizeof refusal->why - used,
             ": the driver is for CUDA %d.%d, and this build needs %d", driver / 1000,
             driver % 1000 / 10, CUDART_VERSION / 1000);
}

// This library's only name that can be seen from outside; see loader.c.
extern "C" __attribute__((visibility("default"))) CudaOpener aug_open_cuda;

Backend *aug_open_cuda(int device, int turn, CudaRefusal *refusal) {
  int devices = 0;
  cudaError_t error = cudaGetDeviceCount(&devices);
  if (error == cudaSuccess && devices == 0) error = cudaErrorNoDevice;
  if (error == cudaSuccess && device < 0 && turn < 0) error = cudaGetDevice(&device);
  if (error != cudaSuccess) return explain(error, refusal), nullptr;
  refusal->kind = CudaRefusal::CUDA_UNUSABLE;
  Cuda *cuda = device < devices ? (Cuda *)calloc(1, sizeof *cuda) : nullptr;
  if (!cuda) {
    snprintf(refusal->why, sizeof refusal->why,
             device < devices ? "out of memory"
                              : "there is no device %d: this machine's are 0 to %d",
             device, devices - 1);
    return nullptr;
  }
  cuda->table = &table;
  cuda->ordinal = device < 0 ? turn % devices : device;
  cuda->threads = 1;
  cuda->timing_interval = 251; // a prime, so as not to keep time with the history
  start_device(cuda);
  if (!cuda->failure[0]) return cuda;
  snprintf(refusal->why, sizeof refusal->why, "no usable CUDA device (%.200s, on device %d %.200s)",
           cuda->failure, cuda->ordinal, cuda->device);
  close_cuda(cuda);
  return nullptr;
}

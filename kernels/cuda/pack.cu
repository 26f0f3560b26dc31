// Halos, which kernels write to pinned memory and read from it directly.
#include "device.cuh"

constexpr int THREADS = 128;

template <typename Word> __global__ void pack_kernel(Packing p) {
  const size_t words = p.size / sizeof(Word), stride = (size_t)gridDim.x * THREADS;
  for (size_t item = blockIdx.x * THREADS + threadIdx.x; item < words * p.count; item += stride) {
    Word *record = (Word *)(p.array + p.index[item / words] * p.array_stride) + item % words;
    Word *packed = (Word *)(p.buffer + item / words * p.buffer_stride) + item % words;
    *(p.inward ? record : packed) = *(p.inward ? packed : record);
  }
}

void pack_records(Backend *backend, Packing p) {
  Cuda *cuda = as_cuda(backend);
  if (p.count == 0 || cuda->failure[0]) return;
  const auto kernel = p.size % sizeof(uint64_t) ? pack_kernel<char> : pack_kernel<uint64_t>;
  kernel<<<imin(1 + p.count / 32, cuda->max_blocks), THREADS, 0, cuda->stream[STREAM_MAIN]>>>(p);
  succeeded(cuda, cudaGetLastError());
}

// Particles to grid, a block to a tile. Each warp adds a run of the tile's particles to a span of
// its own in shared memory, in sorted order and with a lane for two of a particle's 4³ grid nodes.
#include "device.cuh"

constexpr int WARPS = 4, THREADS = WARPS * WARP;

// By component, so that a warp's nodes are spread over the banks.
typedef double SharedSpan[4][SPAN_NODES];

DEVICE Vec4 node_of(const SharedSpan &span, int node) {
  return {{span[0][node], span[1][node], span[2][node], span[3][node]}};
}

// Each particle is loaded while the one before it is added.
DEVICE void scatter_run(const World *w, Range run, SharedSpan &span) {
  const int lane = threadIdx.x % WARP, i = lane / 8, j = lane / 2 % 4;
  if (!length(run)) return;
  Particle next = w->transfer.packed[run.first];
  uint32_t next_key = w->grid.sorted_key[run.first];
  FOR_EACH (p, run) {
    const Particle packed = next;
    const int lowest = flatten(unflatten(key_cell(next_key), TILE), SPAN);
    if (p + 1 < run.end) next = w->transfer.packed[p + 1], next_key = w->grid.sorted_key[p + 1];
    const ParticleRow row = particle_row(&packed, i, j);
    UNROLL
    for (int half = 0; half < 2; half++) {
      const int k = lane % 2 + 2 * half, node = lowest + flatten(int3_of(i, j, k), SPAN);
      const Vec4 sum = add_particle(node_of(span, node), &packed, row, k);
      UNROLL
      for (int c = 0; c < 4; c++) span[c][node] = sum[c];
    }
    __syncwarp();
  }
}

__global__ void __launch_bounds__(THREADS) scatter_momentum_kernel(WORLD_ARGUMENT) {
  __shared__ SharedSpan spans[WARPS];
  const int warp = threadIdx.x / WARP;
  for (int32_t index = blockIdx.x, tiles = counted(&world, TILES, TILES); index < tiles;
       index += gridDim.x) {
    const int32_t first = world.grid.tile[index].first[0],
                  count = world.grid.tile[index].first[TILE_CELLS] - first;
    for (int node = threadIdx.x; node < SPAN_NODES; node += THREADS)
      for (SharedSpan &span : spans)
        for (double *component : span) component[node] = 0;
    __syncthreads();
    scatter_run(&world, {first + count * warp / WARPS, first + count * (warp + 1) / WARPS},
                spans[warp]);
    __syncthreads();
    for (int node = threadIdx.x; node < SPAN_NODES; node += THREADS) {
      Vec4 sum = zero4();
      for (const SharedSpan &span : spans) sum = sum + node_of(span, node);
      world.transfer.momentum[span_index(index, int3_of(0, 0, 0)) + node] = sum;
    }
  }
}

void scatter_momentum(Cuda *cuda, const World *w, cudaStream_t stream) {
  const int blocks = imin(w->grid.capacity.of[TILES], cuda->max_blocks);
  scatter_momentum_kernel<<<blocks, THREADS, 0, stream>>>(*w);
}

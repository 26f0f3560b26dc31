// Particles to grid, a block to a tile. A thread owns one grid node of the tile's span, and adds
// up the particles of the 4³ cells around it in sorted order.
#include "device.cuh"

constexpr int THREADS = (SPAN_NODES + 31) / 32 * 32;

__global__ void __launch_bounds__(THREADS) scatter_momentum_kernel(WORLD_ARGUMENT) {
  if (threadIdx.x >= SPAN_NODES) return;
  const Int3 node = unflatten(threadIdx.x, SPAN);
  for (int32_t index = blockIdx.x, tiles = counted(&world, TILES, TILES); index < tiles;
       index += gridDim.x) {
    const int32_t *first = world.grid.tile[index].first;
    Vec4 sum = zero4();
    for (int x = imax(node.x - 3, 0); x <= imin(node.x, TILE - 1); x++)
      for (int y = imax(node.y - 3, 0); y <= imin(node.y, TILE - 1); y++)
        for (int z = imax(node.z - 3, 0); z <= imin(node.z, TILE - 1); z++) {
          const int32_t cell = flatten(int3_of(x, y, z), TILE);
          for (int32_t p = first[cell]; p < first[cell + 1]; p++) {
            const Particle *packed = &world.transfer.packed[p];
            sum =
                add_particle(sum, packed, particle_row(packed, node.x - x, node.y - y), node.z - z);
          }
        }
    world.transfer.momentum[span_index(index, node)] = sum;
  }
}

void scatter_momentum(Cuda *cuda, const World *w, cudaStream_t stream) {
  const int blocks = imin(w->grid.capacity.of[TILES], cuda->max_blocks);
  scatter_momentum_kernel<<<blocks, THREADS, 0, stream>>>(*w);
}

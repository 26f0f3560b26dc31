// Element forces, a cluster to a thread and a pack at a time: gather, physics, scatter.
// Only the middle stage is arithmetic, and the compiler widens it to any instruction set.
#include "loops.h"
#include "support/machine.h"

enum { MAX_SLOTS = 4 * CPU_CLUSTER_SIZE };

// A 3 × 3 matrix for each element of a pack.
typedef struct {
  _Alignas(64) double entry[3][3][PACK]; // column, row, lane
} PackedMatrix;

#ifdef __clang__
#define SHUFFLE(a, b, i, j, k, l) __builtin_shufflevector(a, b, i, j, k, l)
#else
typedef int64_t QuadMask __attribute__((vector_size(32)));
#define SHUFFLE(a, b, i, j, k, l) __builtin_shuffle(a, b, (QuadMask){i, j, k, l})
#endif

INLINE void transpose_quads(Quad q[4]) {
  Quad even01 = SHUFFLE(q[0], q[1], 0, 4, 2, 6), odd01 = SHUFFLE(q[0], q[1], 1, 5, 3, 7);
  Quad even23 = SHUFFLE(q[2], q[3], 0, 4, 2, 6), odd23 = SHUFFLE(q[2], q[3], 1, 5, 3, 7);
  q[0] = SHUFFLE(even01, even23, 0, 1, 4, 5);
  q[1] = SHUFFLE(odd01, odd23, 0, 1, 4, 5);
  q[2] = SHUFFLE(even01, even23, 2, 3, 6, 7);
  q[3] = SHUFFLE(odd01, odd23, 2, 3, 6, 7);
}

// The hardware's prefetcher cannot follow a pack's seven streams. So each pack asks for the next,
// a few lines at a time, half while it gathers and half while it scatters.
INLINE void prefetch_share(const ElementPack *pack, int half, int lane) {
  enum { SHARE = sizeof *pack / (2 * PACK / 4) };
  const char *share = (const char *)(pack + 1) + SHARE * (half * PACK + lane) / 4;
  UNROLL
  for (int at = 0; at < SHARE; at += CACHE_LINE) __builtin_prefetch(share + at);
}

INLINE void gather_edges(const ElementPack *pack, const Quad *position, PackedMatrix *edges) {
  for (int lane = 0; lane < PACK; lane += 4) {
    prefetch_share(pack, 0, lane);
    Quad base[4];
    UNROLL
    for (int i = 0; i < 4; i++) base[i] = position[pack->corner[0][lane + i]];
    UNROLL
    for (int a = 0; a < 3; a++) {
      Quad q[4];
      UNROLL
      for (int i = 0; i < 4; i++) q[i] = position[pack->corner[a + 1][lane + i]] - base[i];
      transpose_quads(q);
      UNROLL
      for (int row = 0; row < 3; row++) *(Quad *)&edges->entry[a][row][lane] = q[row];
    }
  }
}

INLINE void scatter_forces(const ElementPack *pack, int count, const PackedMatrix *forces,
                           Quad *sum) {
  for (int lane = 0; lane < count; lane += 4) {
    prefetch_share(pack, 1, lane);
    Quad q[3][4];
    UNROLL
    for (int a = 0; a < 3; a++) {
      UNROLL
      for (int row = 0; row < 3; row++) q[a][row] = *(const Quad *)&forces->entry[a][row][lane];
      q[a][3] = zero4();
      transpose_quads(q[a]);
    }
    UNROLL
    for (int i = 0; i < 4; i++) {
      if (lane + i >= count) break;
      sum[pack->corner[0][lane + i]] -= q[0][i] + q[1][i] + q[2][i];
      UNROLL
      for (int a = 0; a < 3; a++) sum[pack->corner[a + 1][lane + i]] += q[a][i];
    }
  }
}

INLINE Vec3 load_column(const PackedMatrix *m, int column, int lane) {
  return vec3(m->entry[column][0][lane], m->entry[column][1][lane], m->entry[column][2][lane]);
}

INLINE Mat3 load_matrix(const PackedMatrix *m, int lane) {
  return mat3(load_column(m, 0, lane), load_column(m, 1, lane), load_column(m, 2, lane));
}

INLINE void store_column(PackedMatrix *m, int column, int lane, Vec3 v) {
  m->entry[column][0][lane] = v.x;
  m->entry[column][1][lane] = v.y;
  m->entry[column][2][lane] = v.z;
}

// What a cluster's elements yield besides forces, a pack to a row.
typedef struct {
  _Alignas(64) double energy[PACK], frequency2[PACK];
} Yield;

INLINE void store_response(PackedMatrix *m, Yield *yield, int lane, Response r) {
  store_column(m, 0, lane, r.force.x);
  store_column(m, 1, lane, r.force.y);
  store_column(m, 2, lane, r.force.z);
  yield->energy[lane] = r.energy;
  yield->frequency2[lane] = r.frequency2;
}

// Turns edges into forces in place.
static void respond(Elastic material, const ElementPack *restrict pack, PackedMatrix *restrict m,
                    Yield *restrict yield) {
  // In one loop, each element's long chain of dependent operations would fill the scheduler.
  _Alignas(64) double inverse[PACK], log_j[PACK];
  for (int lane = 0; lane < PACK; lane++) inverse[lane] = 1 / determinant(load_matrix(m, lane));
  for (int lane = 0; lane < PACK; lane++)
    log_j[lane] = log_volume_ratio(pack->volume[lane], inverse[lane]);
  for (int lane = 0; lane < PACK; lane++) {
    Response r = neo_hookean_at(material, packed_shape(pack, lane), load_matrix(m, lane),
                                (Dilation){inverse[lane], log_j[lane]});
    store_response(m, yield, lane, r);
  }
}

static void respond_as_solids(const World *w, int32_t first, int count, PackedMatrix *m,
                              Yield *yield) {
  for (int lane = 0; lane < count; lane++)
    store_response(m, yield, lane, solid_response(w, first + lane, load_matrix(m, lane)));
}

// Down the lanes and then across, so that the order of the sum is the same at any SIMD width.
static void report_cluster(const World *w, int32_t index, Yield *yield) {
  const Cluster *cluster = &w->model.cluster[index];
  int last = (cluster->element_count - 1) / PACK;
  for (int lane = cluster->element_count - last * PACK; lane < PACK; lane++)
    yield[last].energy[lane] = yield[last].frequency2[lane] = 0;
  Yield lanes = {0};
  for (int p = 0; p <= last; p++)
    for (int lane = 0; lane < PACK; lane++) {
      // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): no cluster is empty
      lanes.energy[lane] += yield[p].energy[lane];
      lanes.frequency2[lane] = greater(yield[p].frequency2[lane], lanes.frequency2[lane]);
    }
  double energy = 0;
  int top = 0, pack = 0;
  for (int lane = 0; lane < PACK; lane++) {
    energy += lanes.energy[lane];
    if (lanes.frequency2[lane] > lanes.frequency2[top]) top = lane;
  }
  while (yield[pack].frequency2[top] < lanes.frequency2[top]) pack++;
  w->state.cluster_energy[index] = energy;
  offer_frequency(w->state.clock, lanes.frequency2[top],
                  cluster->first_element + pack * PACK + top);
}

static void cluster_forces(const World *w, int32_t index) {
  const Cluster cluster = w->model.cluster[index];
  const Slot *slot = &w->model.slot[cluster.first_slot];
  Quad position[MAX_SLOTS], sum[MAX_SLOTS];
  for (int32_t s = 0; s < cluster.slot_count; s++) {
    position[s] = quad(w->state.position[slot[s].node], 0);
    sum[s] = zero4();
  }
  Yield yield[CPU_CLUSTER_SIZE / PACK];
  const ElementPack *pack = &w->model.pack[cluster.first_pack];
  for (int first = 0; first < cluster.element_count; first += PACK, pack++) {
    int count = least(PACK, cluster.element_count - first);
    PackedMatrix m;
    gather_edges(pack, position, &m);
    if (cluster.first_solid < 0)
      respond(w->model.material[cluster.body].elastic, pack, &m, &yield[first / PACK]);
    else
      respond_as_solids(w, cluster.first_solid + first, count, &m, &yield[first / PACK]);
    scatter_forces(pack, count, &m, sum);
  }
  for (int32_t s = 0; s < cluster.slot_count; s++)
    w->state.partial_force[slot[s].partial] = vector_part(sum[s]);
  report_cluster(w, index, yield);
}

void VARIANT(element_forces)(const World *w, const Workers *workers) {
  if (!running(w)) return;
#pragma omp parallel for num_threads(workers->threads) if (w->model.element_count >                \
                                                           CPU_CLUSTER_SIZE)
  for (int32_t cluster = 0; cluster < w->model.cluster_count; cluster++) cluster_forces(w, cluster);
}

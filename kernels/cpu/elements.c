// Element forces, a cluster to a thread, which works on its own copy of the cluster's nodes.
#include "loops.h"
#include "solids.h"
#include "support/machine.h"

enum { MAX_SLOTS = 4 * CPU_CLUSTER_SIZE };

static Yield sweep_cluster(const World *w, const Cluster *cluster, Sweep sweep, double lambda) {
  const Model *m = &w->model;
  if (cluster->first_solid >= 0) return VARIANT(sweep_solids)(w, cluster, sweep);
  if (cluster->single)
    return VARIANT(sweep_single)(sweep, &m->single_shape[cluster->first_shape], lambda,
                                 recording(w));
  return VARIANT(sweep_plain)(sweep, &m->shape[cluster->first_shape], lambda, recording(w));
}

static void cluster_forces(const World *w, int32_t index) {
  const Cluster cluster = w->model.cluster[index];
  const Slot *slot = &w->model.slot[cluster.first_slot];
  const Units units = units_of(w, &cluster);
  const Vec3 *nodal = w->state.position;
  Vec3 *partial = w->state.partial_force;
  Quad position[MAX_SLOTS], force[MAX_SLOTS];
  for (int32_t s = 0; s < cluster.slot_count; s++) {
    position[s] = per_length(&cluster) * quad(nodal[slot[s].node], 0);
    force[s] = zero4();
  }
  Sweep sweep = {cluster.element_count, &w->model.corners[cluster.first_pack], position, force};
  report_cluster(w, index, units, sweep_cluster(w, &cluster, sweep, units.lambda));
  for (int32_t s = 0; s < cluster.slot_count; s++)
    partial[slot[s].partial] = vector_part(units.force * force[s]);
}

void VARIANT(element_forces)(const World *w, const Workers *workers) {
  if (!running(w)) return;
  const int32_t clusters = swept_count(&w->model);
#pragma omp parallel num_threads(workers->threads) if (w->model.element_count > CPU_CLUSTER_SIZE)
  if (workers->errand) {
#pragma omp master
    workers->errand->run(workers->errand->context, w);
    double start = machine_seconds();
#pragma omp for schedule(dynamic, 1 + clusters / 128) nowait
    for (int32_t i = 0; i < clusters; i++) cluster_forces(w, swept_cluster(&w->model, i));
#pragma omp atomic
    workers->errand->element_seconds += machine_seconds() - start;
  } else {
#pragma omp for schedule(static) nowait
    for (int32_t i = 0; i < clusters; i++) cluster_forces(w, swept_cluster(&w->model, i));
  }
}

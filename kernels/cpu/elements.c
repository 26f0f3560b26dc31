// Element forces, a cluster to a thread, which works on its own copy of the cluster's nodes.
#include "loops.h"
#include "stateful.h"
#include "support/machine.h"

enum { MAX_SLOTS = 4 * CPU_CLUSTER_SIZE };

static ClusterTotals forces_by_kind(const World *w, const Cluster *cluster, ClusterView view,
                                    double lambda) {
  const Model *m = &w->model;
  if (cluster->first_state >= 0) return VARIANT(stateful_forces)(w, cluster, view);
  if (cluster->single)
    return VARIANT(elastic_forces_single)(view, &m->single_shape[cluster->first_shape], lambda,
                                          recording(w));
  return VARIANT(elastic_forces_double)(view, &m->shape[cluster->first_shape], lambda,
                                        recording(w));
}

static void cluster_forces(const World *w, int32_t index) {
  const Cluster cluster = w->model.cluster[index];
  const Slot *slot = &w->model.slot[cluster.first_slot];
  const Units units = units_of(w, &cluster);
  const Vec3 *nodal = w->state.position;
  Vec3 *partial = w->state.partial_force;
  Vec4 position[MAX_SLOTS], force[MAX_SLOTS];
  for (int32_t s = 0; s < cluster.slot_count; s++) {
    position[s] = per_length(&cluster) * vec4(nodal[slot[s].node], 0);
    force[s] = zero4();
  }
  ClusterView view = {cluster.element_count, &w->model.corners[cluster.first_pack], position,
                      force};
  report_cluster(w, index, units, forces_by_kind(w, &cluster, view, units.lambda));
  for (int32_t s = 0; s < cluster.slot_count; s++)
    partial[slot[s].partial] = vector_part(units.force * force[s]);
}

void VARIANT(element_forces)(const World *w, const Workers *workers) {
  if (!running(w)) return;
  const int32_t clusters = swept_count(&w->model);
#pragma omp parallel num_threads(workers->threads) if (w->model.element_count > CPU_CLUSTER_SIZE)
  if (workers->side_task) {
#pragma omp master
    workers->side_task->run(workers->side_task->context, w);
    double start = machine_seconds();
#pragma omp for schedule(dynamic, 1 + clusters / 128) nowait
    for (int32_t i = 0; i < clusters; i++) cluster_forces(w, swept_cluster(&w->model, i));
#pragma omp atomic
    workers->side_task->element_seconds += machine_seconds() - start;
  } else {
#pragma omp for schedule(static) nowait
    for (int32_t i = 0; i < clusters; i++) cluster_forces(w, swept_cluster(&w->model, i));
  }
}

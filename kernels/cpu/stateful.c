// Stateful elements, a pack at a time. Metals take update_element's stages in loops of their
// own, and the compiler widens those that do not branch.
#include "stateful.h"

#include "element/stateful.h"
#include "prefetch.h"

// For a struct of doubles: one of it for each lane, and the functions to move one in and out.
#define PACKED(Type, name)                                                                         \
  typedef struct {                                                                                 \
    _Alignas(64) double field[sizeof(Type) / sizeof(double)][PACK];                                \
  } Packed##Type;                                                                                  \
  typedef union {                                                                                  \
    Type whole;                                                                                    \
    double field[sizeof(Type) / sizeof(double)];                                                   \
  } Type##Fields;                                                                                  \
  INLINE Type get_##name(const Packed##Type *packed, int lane) {                                   \
    Type##Fields one;                                                                              \
    UNROLL for (size_t i = 0; i < sizeof(Type) / sizeof(double); i++) one.field[i] =               \
        packed->field[i][lane];                                                                    \
    return one.whole;                                                                              \
  }                                                                                                \
  INLINE void set_##name(Packed##Type *packed, int lane, Type value) {                             \
    Type##Fields one = {value};                                                                    \
    UNROLL for (size_t i = 0; i < sizeof(Type) / sizeof(double); i++) packed->field[i][lane] =     \
        one.field[i];                                                                              \
  }

PACKED(Sym3, metric)
PACKED(Deformation, deformation)
PACKED(TrialState, trial)
PACKED(Loading, loading)
PACKED(StressUpdate, update)

typedef struct {
  PackedSym3 metric;
  PackedDeformation deformation;
  PackedTrialState trial;
  PackedLoading loading;
  PackedStressUpdate update;
  double rest_volume[PACK], mass_factor[PACK];
} Stages;

static void try_elastic(double mu, const PackedMatrix *restrict edges, Stages *restrict s) {
  for (int lane = 0; lane < PACK; lane++)
    set_deformation(&s->deformation, lane,
                    deformation_of(load_matrix(edges, lane), s->rest_volume[lane]));
  for (int lane = 0; lane < PACK; lane++)
    set_trial(
        &s->trial, lane,
        elastic_trial(mu, left_cauchy_green(load_matrix(edges, lane), get_metric(&s->metric, lane)),
                      get_deformation(&s->deformation, lane).j));
}

static void settle(Elastic elastic, double stabilizer, Stages *restrict s,
                   PackedMatrix *restrict force) {
  for (int lane = 0; lane < PACK; lane++) {
    Deformation d = get_deformation(&s->deformation, lane);
    Loading loading = get_loading(&s->loading, lane);
    Sym3 metric;
    ShearResponse shear =
        plastic_shear(elastic.mu, d.geometry, get_trial(&s->trial, lane), loading.kept, &metric);
    StressUpdate update = stress_update(elastic.density, stabilizer, s->mass_factor[lane], d, shear,
                                        loading.pressure);
    set_metric(&s->metric, lane, metric);
    set_update(&s->update, lane, update);
    store_matrix(force, lane, stress_forces(d.geometry.areas, update.stress));
  }
}

// Returns the lanes that it has updated. The others have eroded or are about to fail.
static uint32_t respond_as_metal(const World *w, const Material *material, int32_t first, int count,
                                 const PackedMatrix *edges, PackedMatrix *force) {
  ElementState *state = &w->state.element[first];
  Stages s;
  uint32_t updated = 0;
  for (int lane = 0; lane < PACK; lane++) {
    const ElementState *one = &state[imin(lane, count - 1)];
    set_metric(&s.metric, lane, one->metric);
    s.rest_volume[lane] = one->volumetric.rest_volume;
    s.mass_factor[lane] = one->mass_factor;
  }
  try_elastic(material->elastic.mu, edges, &s);
  for (int lane = 0; lane < PACK; lane++) {
    Deformation d = get_deformation(&s.deformation, lane);
    Loading loading = {{0}, 1};
    PREFETCH(state[PACK + lane]);
    if (lane < count && !w->state.eroded[first + lane] && is_sound(d)) {
      loading = find_loading(material, w->model.knot, d, get_trial(&s.trial, lane),
                             mean_nodal_pressure(w, material, first + lane),
                             w->state.clock->last_step, &state[lane]);
      updated |= 1U << lane;
    }
    set_loading(&s.loading, lane, loading);
  }
  settle(material->elastic, material->stabilizer, &s, force);
  double limit = max_frequency2(&w->model.time);
  for (int lane = 0; lane < count; lane++) {
    if (!(updated >> lane & 1)) continue;
    if (get_loading(&s.loading, lane).kept < 1) state[lane].metric = get_metric(&s.metric, lane);
    store_update(get_update(&s.update, lane), &state[lane]);
    scale_mass(limit, &state[lane]);
  }
  return updated;
}

ClusterTotals VARIANT(stateful_forces)(const World *w, const Cluster *cluster, ClusterView view) {
  const Material *material = &w->model.material[cluster->body];
  ClusterTotals totals = {0};
  for (int32_t e = 0; e < view.count; e += PACK, view.corners++) {
    int32_t first = cluster->first_state + e, count = imin(PACK, view.count - e);
    PackedMatrix edges, force;
    for (size_t lane = 0; lane < PACK; lane += 4)
      gather_edges(view.corners, lane, view.position, &edges);
    uint32_t updated =
        is_metal(material) ? respond_as_metal(w, material, first, count, &edges, &force) : 0;
    for (int lane = 0; lane < count; lane++) {
      if (!(updated >> lane & 1))
        store_matrix(&force, lane,
                     stateful_response(w, material, first + lane, load_matrix(&edges, lane)).force);
      note_frequency(&totals, w->state.element[first + lane].frequency2, e + lane);
    }
    clear_spare_lanes(&force, count);
    for (size_t lane = 0; lane < PACK; lane += 4)
      scatter_forces(view.corners, lane, &force, view.force);
  }
  return totals;
}

// Elements with memory, a pack at a time. Metals take update_solid's stages in loops of their own,
// and the compiler widens those that do not branch.
#include "solids.h"

#include "look_ahead.h"
#include "physics/solids.h"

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
PACKED(Trial, trial)
PACKED(Loading, loading)
PACKED(Outcome, outcome)

typedef struct {
  PackedSym3 metric;
  PackedDeformation deformation;
  PackedTrial trial;
  PackedLoading loading;
  PackedOutcome outcome;
  double rest_volume[PACK], mass_factor[PACK];
} Stages;

static void try_elastic(double mu, const PackedMatrix *restrict edges, Stages *restrict s) {
  for (int lane = 0; lane < PACK; lane++)
    set_deformation(&s->deformation, lane,
                    deformation_of(load_matrix(edges, lane), s->rest_volume[lane]));
  for (int lane = 0; lane < PACK; lane++)
    set_trial(&s->trial, lane,
              elastic_trial(mu, load_matrix(edges, lane), get_metric(&s->metric, lane),
                            get_deformation(&s->deformation, lane).j));
}

static void settle(Elastic elastic, double stabilizer, Stages *restrict s,
                   PackedMatrix *restrict force) {
  for (int lane = 0; lane < PACK; lane++) {
    Deformation d = get_deformation(&s->deformation, lane);
    Loading loading = get_loading(&s->loading, lane);
    Sym3 metric;
    Shear shear =
        metal_shear(elastic.mu, d.geometry, get_trial(&s->trial, lane), loading.kept, &metric);
    Outcome outcome =
        solid_outcome(elastic.density, stabilizer, s->mass_factor[lane], d, shear, loading.squeeze);
    set_metric(&s->metric, lane, metric);
    set_outcome(&s->outcome, lane, outcome);
    store_matrix(force, lane, stress_forces(d.geometry.areas, outcome.stress));
  }
}

// Returns the lanes that it has updated. The others have eroded or are about to fail.
static uint32_t respond_as_metal(const World *w, const Material *material, int32_t first, int count,
                                 const PackedMatrix *edges, PackedMatrix *force) {
  Solid *solid = &w->state.solid[first];
  Stages s;
  uint32_t updated = 0;
  for (int lane = 0; lane < PACK; lane++) {
    const Solid *one = &solid[least(lane, count - 1)];
    set_metric(&s.metric, lane, one->metric);
    s.rest_volume[lane] = one->bulk.rest_volume;
    s.mass_factor[lane] = one->mass_factor;
  }
  try_elastic(material->elastic.mu, edges, &s);
  for (int lane = 0; lane < PACK; lane++) {
    Deformation d = get_deformation(&s.deformation, lane);
    Loading loading = {{0}, 1};
    FETCH(solid[PACK + lane]);
    if (lane < count && !w->state.eroded[first + lane] && is_sound(d)) {
      loading = load_solid(material, w->model.knot, d, get_trial(&s.trial, lane),
                           nodal_squeeze(w, material, first + lane), w->state.clock->last_step,
                           &solid[lane]);
      updated |= 1U << lane;
    }
    set_loading(&s.loading, lane, loading);
  }
  settle(material->elastic, material->stabilizer, &s, force);
  double limit = most_frequency2(&w->model.time);
  for (int lane = 0; lane < count; lane++) {
    if (!(updated >> lane & 1)) continue;
    if (get_loading(&s.loading, lane).kept < 1) solid[lane].metric = get_metric(&s.metric, lane);
    keep_outcome(get_outcome(&s.outcome, lane), &solid[lane]);
    scale_mass(limit, &solid[lane]);
  }
  return updated;
}

Yield VARIANT(sweep_solids)(const World *w, const Cluster *cluster, Sweep sweep) {
  const Material *material = &w->model.material[cluster->body];
  Yield yield = {0};
  for (int32_t e = 0; e < sweep.count; e += PACK, sweep.corners++) {
    int32_t first = cluster->first_solid + e, count = least(PACK, sweep.count - e);
    PackedMatrix edges, force;
    for (size_t lane = 0; lane < PACK; lane += 4)
      gather_edges(sweep.corners, lane, sweep.position, &edges);
    uint32_t updated =
        is_metal(material) ? respond_as_metal(w, material, first, count, &edges, &force) : 0;
    for (int lane = 0; lane < count; lane++) {
      if (!(updated >> lane & 1))
        store_matrix(&force, lane,
                     solid_response(w, material, first + lane, load_matrix(&edges, lane)).force);
      note_frequency(&yield, w->state.solid[first + lane].frequency2, e + lane);
    }
    clear_spare_lanes(&force, count);
    for (size_t lane = 0; lane < PACK; lane += 4)
      scatter_forces(sweep.corners, lane, &force, sweep.force);
  }
  return yield;
}

//   main lane   drift -> element forces -------+
//                                              |> choose the step -> predict -> contact -> history
//   side lane            normals, sort, grid --+
#include "step.h"

#define RUN(pass) backend->table->launch(backend, world, PASS_##pass, lane)

static void sort_into_tiles(Backend *backend, const World *world, Lane lane) {
  RUN(claim_tile);
  RUN(make_key);
  RUN(sort_points);
  RUN(mark_cells);
  RUN(link_tile);
}

static void build_patches(Backend *backend, const World *world, Lane lane) {
  RUN(shape_face);
  RUN(count_lattice);
  RUN(count_points);
  RUN(place_point);
  sort_into_tiles(backend, world, lane);
  RUN(survey_tile);
  RUN(alert_tile);
  RUN(enlist_cell);
  RUN(furnish_cell);
  RUN(sum_patches);
  RUN(form_planes);
}

// All that contact needs of the positions.
static void build_grid(Backend *backend, const World *world, Lane lane) {
  if (world->model.contact.method == CONTACT_NONE) return;
  RUN(clear_grid);
  if (world->model.contact.method == CONTACT_PATCH) {
    build_patches(backend, world, lane);
    return;
  }
  RUN(locate_particle);
  sort_into_tiles(backend, world, lane);
}

// Round 0 chooses the constraints and gives them the last step's impulses to start from.
static void correct_by_patches(Backend *backend, const World *world, Lane lane) {
  for (int i = 0; i <= world->model.contact.iterations; i++) {
    RUN(scatter_velocity);
    if (i == 0) RUN(foresee);
    if (i > 0) RUN(relax);
    RUN(scatter_impulse);
    RUN(gather_impulse);
    RUN(push_particle);
  }
  RUN(scatter_outcome);
  RUN(remember);
}

// The first transfer is of the prediction, and each later one is an augury iteration.
static void correct_by_transfers(Backend *backend, const World *world, Lane lane) {
  RUN(pack_parcel);
  for (int i = 0; i <= world->model.contact.iterations; i++) {
    RUN(scatter_momentum);
    RUN(merge_spans);
    RUN(gather_velocity);
  }
  RUN(apply_correction);
}

static void finish_step(Backend *backend, const World *world, Lane lane) {
  RUN(settle_step);
  RUN(predict);
  if (world->model.contact.method == CONTACT_PATCH) correct_by_patches(backend, world, lane);
  if (uses_transfers(&world->model)) correct_by_transfers(backend, world, lane);
  RUN(sum_chunks);
  RUN(record_row);
}

void step(Backend *backend, const World *world) {
  const Lane lane = LANE_MAIN;
  RUN(begin_step);
  RUN(drift);
  backend->table->fork(backend);
  build_grid(backend, world, LANE_SIDE);
  RUN(element_forces);
  backend->table->join(backend);
  finish_step(backend, world, lane);
}

void resume_step(Backend *backend, const World *world) {
  build_grid(backend, world, LANE_MAIN);
  finish_step(backend, world, LANE_MAIN);
}

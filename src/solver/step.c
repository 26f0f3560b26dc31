//   main lane   drift -> element forces -------+
//                                              |> choose the step -> predict -> contact -> history
//   side lane            normals, sort, grid --+
#include "step.h"

#define RUN(pass) backend->table->launch(backend, world, PASS_##pass, lane)

static void build_grid(Backend *backend, const World *world, Lane lane) {
  if (world->model.contact.method == CONTACT_NONE) return;
  RUN(clear_grid);
  RUN(locate_particle);
  RUN(claim_tile);
  RUN(make_key);
  RUN(sort_points);
  RUN(mark_cells);
  RUN(link_tile);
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
  if (world->model.contact.method != CONTACT_NONE) correct_by_transfers(backend, world, lane);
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

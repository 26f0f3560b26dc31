//   main lane   drift, erode -+- element forces ------+- choose the step, predict, contact, walls
//   side lane                 +- surface, sort, grid -+
#include "step.h"

#define RUN(pass) backend->table->launch(backend, world, PASS_##pass, lane)
#define ENTER(phase) backend->table->enter(backend, PHASE_##phase)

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
  ENTER(contact_search);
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
  ENTER(contact_solve);
  RUN(read_motion);
  for (int i = 0; i <= world->model.contact.iterations; i++) {
    if (i > 0) RUN(follow_lattice);
    RUN(scatter_velocity);
    if (i == 0) RUN(foresee);
    if (i == 0) RUN(list_reactions);
    if (i > 0) RUN(relax);
    RUN(scatter_impulse);
    RUN(gather_impulse);
    RUN(push_particle);
  }
}

// The first transfer is of the prediction, and each later one is an augury iteration.
static void correct_by_transfers(Backend *backend, const World *world, Lane lane) {
  ENTER(contact_solve);
  RUN(pack_parcel);
  for (int i = 0; i <= world->model.contact.iterations; i++) {
    RUN(scatter_momentum);
    RUN(merge_spans);
    RUN(gather_velocity);
  }
  RUN(apply_correction);
}

static void find_forces(Backend *backend, const World *world, Lane lane) {
  const Model *m = &world->model;
  ENTER(elements);
  if (m->has_nodal_pressure) RUN(squeeze_node);
  RUN(element_forces);
  if (m->time.scaled_step > 0) RUN(weigh_node);
}

// Work is booked once velocities are final.
static void book_contact(Backend *backend, const World *world, Lane lane) {
  if (world->model.contact.method == CONTACT_NONE) return;
  ENTER(contact_solve);
  if (uses_transfers(&world->model)) {
    RUN(book_correction);
    return;
  }
  RUN(read_outcome);
  RUN(scatter_outcome);
  RUN(remember);
}

static void finish_step(Backend *backend, const World *world, Lane lane) {
  const Model *m = &world->model;
  ENTER(nodes);
  RUN(settle_step);
  RUN(predict);
  if (m->loaded_count) {
    ENTER(walls_and_loads);
    RUN(apply_loads);
  }
  if (m->contact.method == CONTACT_PATCH) correct_by_patches(backend, world, lane);
  if (uses_transfers(m)) correct_by_transfers(backend, world, lane);
  if (m->wall_count) {
    ENTER(walls_and_loads);
    RUN(meet_walls);
  }
  book_contact(backend, world, lane);
  ENTER(history);
  if (m->loaded_count) RUN(book_loads);
  RUN(sum_chunks);
  RUN(record_row);
  backend->table->enter(backend, BETWEEN_STEPS);
}

void step(Backend *backend, const World *world) {
  const Lane lane = LANE_MAIN;
  ENTER(nodes);
  RUN(begin_step);
  RUN(drift);
  if (world->model.solid_count) {
    ENTER(elements);
    RUN(measure_solid);
  }
  backend->table->fork(backend);
  build_grid(backend, world, LANE_SIDE);
  find_forces(backend, world, lane);
  backend->table->join(backend);
  finish_step(backend, world, lane);
}

void resume_step(Backend *backend, const World *world) {
  build_grid(backend, world, LANE_MAIN);
  finish_step(backend, world, LANE_MAIN);
}

// The order of a step's passes.
//
//   main stream   drift, erode -+- element forces ------+- choose the step, predict, contact, walls
//   side stream                 +- surface, sort, grid -+
#include "step.h"

#define RUN(pass) launch(s, s->world, PASS_##pass)
#define ENTER(phase) enter(s, PHASE_##phase)
#define SYNC(point) sync_ranks(s, SYNC_##point)

static void launch(const Stepper *s, const World *world, Pass pass) {
  s->backend->table->launch(s->backend, world, pass, s->stream);
}

static void enter(Stepper *s, Phase phase) {
  s->backend->table->enter(s->backend, s->phase = phase);
}

static void sync_ranks(Stepper *s, Sync point) {
  if (!s->ranks) return;
  Phase interrupted = s->phase;
  ENTER(exchange);
  synchronize(s->ranks, s->world, point);
  enter(s, interrupted);
}

static void sort_into_tiles(Stepper *s) {
  RUN(claim_tile);
  RUN(make_key);
  RUN(sort_points);
  RUN(mark_cells);
  RUN(link_tile);
}

static void build_patches(Stepper *s) {
  RUN(shape_face);
  RUN(count_lattice);
  RUN(count_points);
  RUN(place_point);
  sort_into_tiles(s);
  RUN(survey_tile);
  RUN(alert_tile);
  RUN(enlist_cell);
  RUN(furnish_cell);
  RUN(sum_patches);
  RUN(form_planes);
}

// All that contact needs of the positions.
static void build_grid(Stepper *s) {
  if (s->world->model.contact.method == CONTACT_NONE) return;
  ENTER(contact_search);
  RUN(clear_grid);
  if (s->world->model.contact.method == CONTACT_PATCH) {
    build_patches(s);
    return;
  }
  RUN(locate_particle);
  sort_into_tiles(s);
}

// Round 0 chooses the constraints and gives them the last step's impulses to start from.
static void correct_by_patches(Stepper *s) {
  for (int i = 0; i <= s->world->model.contact.iterations; i++) {
    if (i > 0) SYNC(PUSH);
    if (i == 0 || s->ranks)
      RUN(read_motion);
    else
      RUN(follow_lattice);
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
static void correct_by_transfers(Stepper *s) {
  RUN(pack_particle);
  for (int i = 0; i <= s->world->model.contact.iterations; i++) {
    if (i > 0 && s->ranks) {
      RUN(export_field);
      SYNC(FIELD);
      RUN(import_field);
    }
    RUN(scatter_momentum);
    RUN(merge_spans);
    RUN(gather_velocity);
  }
  RUN(apply_correction);
}

static void prepare_stateful(Stepper *s) {
  const Model *m = &s->world->model;
  RUN(measure_element);
  SYNC(ELEMENTS);
  if (s->ranks && m->has_erosion) {
    RUN(follow_erosion);
    SYNC(EXPOSURE);
  }
  if (!m->has_nodal_pressure) return;
  RUN(find_nodal_pressure);
  SYNC(PRESSURE);
}

// The forces that other ranks need travel while the rest are found.
static void find_forces_and_grid(Stepper *s) {
  World rest = s->ranks ? interior_of(s->ranks, s->world) : *s->world;
  if (s->ranks) {
    World border = border_of(s->ranks, s->world);
    launch(s, &border, PASS_element_forces);
    SYNC(SEND_FORCES);
  }
  s->backend->table->fork(s->backend);
  s->stream = STREAM_SIDE;
  build_grid(s);
  s->stream = STREAM_MAIN;
  ENTER(elements);
  launch(s, &rest, PASS_element_forces);
  s->backend->table->join(s->backend);
  SYNC(TAKE_FORCES);
  if (s->world->model.time.scaled_step > 0) {
    SYNC(ADDED_MASS);
    RUN(update_nodal_mass);
  }
}

// Work is recorded once velocities are final.
static void record_contact(Stepper *s) {
  ENTER(contact_solve);
  if (uses_transfers(s->world->model.contact.method)) {
    RUN(record_correction);
    return;
  }
  RUN(read_outcome);
  RUN(scatter_outcome);
  RUN(remember);
}

static void finish_step(Stepper *s) {
  const Model *m = &s->world->model;
  const bool contact = m->contact.method != CONTACT_NONE;
  ENTER(nodes);
  if (s->ranks) {
    RUN(measure_travel);
    RUN(check_overflow);
    SYNC(CLOCK);
  }
  RUN(choose_next_step);
  RUN(predict);
  if (m->loaded_count) {
    ENTER(walls_and_loads);
    RUN(apply_loads);
  }
  if (contact) {
    ENTER(contact_solve);
    SYNC(PREDICTION);
    (uses_transfers(m->contact.method) ? correct_by_transfers : correct_by_patches)(s);
  }
  if (m->wall_count) {
    ENTER(walls_and_loads);
    RUN(apply_walls);
  }
  SYNC(VELOCITY);
  if (contact) record_contact(s);
  ENTER(history);
  if (m->loaded_count) RUN(record_loads);
  RUN(sum_chunks);
  RUN(record_row);
  enter(s, BETWEEN_STEPS);
}

void step(void *stepper) {
  Stepper *s = stepper;
  ENTER(nodes);
  RUN(begin_step);
  RUN(drift);
  ENTER(elements);
  if (s->world->model.has_element_state) prepare_stateful(s);
  find_forces_and_grid(s);
  finish_step(s);
}

void resume_step(Stepper *s) {
  build_grid(s);
  finish_step(s);
}

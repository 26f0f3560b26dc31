// The order of a step's passes.
//
//   main stream   drift, volumes -+- element forces -+- choose the step, predict, contact, walls
//   side stream                   +- apic's grid ----+
//
// Under `patch`, the searches of nodes and of edges take a stream each.
#include "step.h"

#define RUN(pass) launch(s, s->world, PASS_##pass)
#define ENTER(phase) enter(s, PHASE_##phase)
#define SYNC(point) sync_ranks(s, SYNC_##point)

static void launch(const Stepper *s, const World *world, Pass pass) {
  s->backend->table->launch(s->backend, world, pass, s->stream);
}

#define CHAIN(...)                                                                                 \
  (const Pass[]) { __VA_ARGS__, PASS_COUNT }

// On a GPU, passes that are bound by their slowest threads hide each other's time.
static void run_side_by_side(Stepper *s, const Pass *first, const Pass *second) {
  const BackendTable *table = s->backend->table;
  const bool forks = !table->shares_host_memory;
  if (forks) table->fork(s->backend);
  for (; *first != PASS_COUNT; first++)
    table->launch(s->backend, s->world, *first, forks ? STREAM_SIDE : s->stream);
  for (; *second != PASS_COUNT; second++) launch(s, s->world, *second);
  if (forks) table->join(s->backend);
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

// All that the published method needs of the positions.
static void build_grid(Stepper *s) {
  if (!uses_transfers(s->world->model.contact.method)) return;
  ENTER(contact_search);
  RUN(clear_grid);
  RUN(locate_particle);
  RUN(claim_tile);
  RUN(make_key);
  RUN(sort_points);
  RUN(mark_cells);
  RUN(link_tile);
}

// All but the watch do nothing unless something has eroded or strayed.
static void find_candidates(Stepper *s) {
  const Model *m = &s->world->model;
  RUN(plan_search);
  if (m->has_erosion) RUN(retire_facet);
  RUN(expose_face);
  if (m->has_erosion && !m->lists_inner_faces) RUN(expose_neighbors);
  if (has_grains(m)) RUN(expose_grain);
  RUN(watch_surface);
  RUN(watch_fold);
  RUN(renew_anchor);
  RUN(key_feature);
  run_side_by_side(s, CHAIN(PASS_sort_features, PASS_pack_feature, PASS_measure_runs),
                   CHAIN(PASS_note_levels, PASS_list_nodes, PASS_list_edges));
  run_side_by_side(s, CHAIN(PASS_search_facets), CHAIN(PASS_search_edges));
  RUN(finish_queries);
}

static void find_constraints(Stepper *s) {
  run_side_by_side(s, CHAIN(PASS_choose_facets), CHAIN(PASS_choose_edges));
  if (s->ranks) {
    RUN(check_overflow);
    SYNC(CLOCK);
  }
  RUN(confirm_constraints);
  RUN(link_constraints);
}

// A recorded step has all the rounds, and the device skips those that are not needed.
static bool needs_round(Stepper *s, const World *w) {
  if (w->patches.round < w->model.contact.iterations) return true;
  if (!s->ranks) return !s->backend->table->shares_host_memory || is_iterating(w);
  ENTER(exchange);
  bool needed = any_rank_unsettled(s->ranks, w);
  ENTER(contact_solve);
  return needed;
}

static void correct_by_patches(Stepper *s) {
  ENTER(contact_search);
  find_candidates(s);
  find_constraints(s);
  ENTER(contact_solve);
  World w = *s->world;
  for (; w.patches.round < most_iterations(&w.model) && needs_round(s, &w); w.patches.round++) {
    SYNC(PUSH);
    launch(s, &w, PASS_relax);
    launch(s, &w, PASS_gather_impulses);
  }
  RUN(apply_impulses);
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

static void find_pressures(Stepper *s) {
  const Model *m = &s->world->model;
  if (!m->has_element_state) return;
  if (m->has_tets) RUN(element_volumes);
  if (m->has_hexes && m->has_erosion) RUN(erode_hex);
  if (s->ranks && m->has_erosion) {
    SYNC(EROSION);
    RUN(follow_erosion);
  }
  if (m->removes_debris) RUN(remove_debris);
  if (m->has_erosion) SYNC(EXPOSURE);
  if (!m->has_nodal_pressure) return;
  SYNC(PARTIALS);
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
}

// Takes the place of a step's forces, in arrays of its own.
static void multiply_by_stiffness(Stepper *s) {
  const Model *m = &s->world->model;
  SYNC(VECTOR);
  if (m->has_nodal_pressure || m->has_own_pressure) RUN(probe_volumes);
  if (m->has_nodal_pressure) {
    SYNC(PARTIALS);
    RUN(probe_nodal_pressure);
    SYNC(PRESSURE);
  }
  RUN(probe_forces);
  SYNC(PARTIALS);
  RUN(multiply_lanczos);
}

void calibrate(Stepper *s) {
  const World *whole = s->world;
  World w = *whole;
  s->world = &w;
  ENTER(elements);
  RUN(clear_tally);
  RUN(survey_node);
  w.lanczos.round = MOST_LANCZOS;
  SYNC(TALLY);
  RUN(seed_lanczos);
  w.state.partial = w.lanczos.partial;
  for (w.lanczos.round = 0; w.lanczos.round < w.model.lanczos_rounds; w.lanczos.round++) {
    multiply_by_stiffness(s);
    SYNC(TALLY);
    RUN(advance_lanczos);
  }
  RUN(finish_lanczos);
  enter(s, BETWEEN_STEPS);
  s->world = whole;
}

void find_first_forces(Stepper *s) {
  RUN(start_elements);
  find_pressures(s);
  RUN(element_forces);
  SYNC(PARTIALS);
  SYNC(CLOCK);
}

static void predict_velocities(Stepper *s) {
  ENTER(nodes);
  if (s->ranks) {
    RUN(measure_travel);
    RUN(check_overflow);
    SYNC(CLOCK);
  }
  RUN(choose_next_step);
  RUN(predict);
  if (s->world->model.loaded_count) {
    ENTER(walls_and_loads);
    RUN(apply_loads);
  }
}

// Contact's work is recorded once velocities are final.
static void correct_and_record(Stepper *s) {
  const Model *m = &s->world->model;
  const bool contact = m->contact.method != CONTACT_NONE,
             transfers = uses_transfers(m->contact.method);
  if (contact) {
    ENTER(contact_solve);
    SYNC(PREDICTION);
    (transfers ? correct_by_transfers : correct_by_patches)(s);
  }
  if (m->wall_count) {
    ENTER(walls_and_loads);
    RUN(apply_walls);
  }
  SYNC(VELOCITY);
  if (contact) {
    ENTER(contact_solve);
    launch(s, s->world, transfers ? PASS_record_correction : PASS_remember);
  }
  ENTER(history);
  if (m->loaded_count) RUN(record_loads);
  if (m->held_count) {
    RUN(record_reaction);
    RUN(sum_reactions);
  }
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
  find_pressures(s);
  find_forces_and_grid(s);
  predict_velocities(s);
  correct_and_record(s);
}

void resume_step(Stepper *s, ClockStatus stopped) {
  if (stopped == CLOCK_UNCALIBRATED) calibrate(s);
  if (stopped == CLOCK_OVERFLOW) build_grid(s);
  if (stopped != CLOCK_LATE_OVERFLOW) predict_velocities(s);
  correct_and_record(s);
}

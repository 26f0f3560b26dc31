// Augury: an explicit finite-element solver for impact.
//
// The library never prints or exits. A function that can fail returns a status and, unless that is
// AUG_OK, leaves a message in `error`. Simulations share nothing, so a process may have several.
//
// A program runs with any library that has the soname that it was linked with.
#ifndef AUGURY_H
#define AUGURY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

#define AUG_VERSION "0.1.0"

// The soname's number. It rises whenever a struct, an enum or a function's parameters change.
#define AUG_ABI_VERSION 0

// These are also the program's exit statuses.
typedef enum { AUG_OK = 0, AUG_FAILED = 1, AUG_BAD_INPUT = 2, AUG_STOPPED = 3 } aug_status;

typedef struct {
  char message[2048];
} aug_error;

typedef struct aug_simulation aug_simulation;

typedef enum { AUG_BACKEND_AUTO, AUG_BACKEND_CPU, AUG_BACKEND_CUDA } aug_backend;

typedef struct {
  int64_t step;
  double time, end_time, step_size;
  double energy_balance; // the energy that the ledger cannot account for, as a fraction
  double element_steps_per_second, seconds_left;
  const char *limiting_body; // whose element, by the user's number, has the least stable step
  int64_t limiting_element;
  bool last; // the run is over
} aug_progress;

typedef struct {
  aug_backend backend;
  int threads; // for the CPU backend; 0 uses every core

  // Each is KEY=VALUE. Most change the scene, as "contact.friction=0.2" does. A key that starts
  // with "options." says how to run it instead, and overrides a field of the same name:
  //   options.backend   auto, cpu or cuda
  //   options.threads   a number
  //   options.simd      the CPU's instructions: avx512, avx2 or portable
  //   options.device    a GPU's number from 0, or a list such as 0,2 for a machine's ranks
  const char *const *settings;
  size_t setting_count;

  // Each may be NULL. `note` receives choices and warnings that a user should see.
  void (*note)(void *context, const char *text);
  void (*progress)(void *context, const aug_progress *progress);
  void *context;
} aug_options;

aug_options aug_default_options(void);

// The library's version, and the backends built in, such as "cpu cuda".
const char *aug_version(void);
const char *aug_backends(void);

// The name of the MPI that is built in, or NULL.
const char *aug_mpi(void);

// In a build with MPI, makes later simulations span all the processes that a launcher has started.
// Each must then make the same calls on them, and gets the same status and message. Only rank 0
// gets notes, progress and fields. Otherwise this process is rank 0 of 1. MPI is started unless the
// caller has done so, and is then ended by aug_leave_ranks.
aug_status aug_join_ranks(int *rank, int *count, aug_error *error);
void aug_leave_ranks(void);

// Reads and checks a scene and its meshes, and sets up its state at time 0. Writes nothing.
aug_status aug_open(const char *scene_path, const aug_options *options, aug_simulation **simulation,
                    aug_error *error);

// A mesh in the caller's memory. Its nodes and elements are numbered from 1 in results.
typedef struct {
  const char *name; // what a body's `mesh` key calls it
  size_t node_count, tet_count;
  const double *positions; // [node_count][3]
  const int32_t *tets;     // [tet_count][4] places in `positions`, from 0
} aug_mesh;

// The same for a scene given as YAML or JSON text. A body's `mesh` is one of `meshes` if one has
// that name, and otherwise a file. Nothing need outlive the call.
aug_status aug_open_text(const char *scene, const aug_mesh *meshes, size_t mesh_count,
                         const aug_options *options, aug_simulation **simulation, aug_error *error);

// Runs to the scene's end time, or for `max_steps` if that is not negative, and writes the results
// into `directory`, where an earlier run is set aside. A simulation runs once.
aug_status aug_run(aug_simulation *simulation, const char *directory, int64_t max_steps,
                   aug_error *error);

// The same, but goes on from the checkpoint in `directory`, or starts at time 0 if there is none.
// `max_steps` counts from time 0. The run keeps the elements that it began with, for which the
// simulation may read its mesh files again.
aug_status aug_resume(aug_simulation *simulation, const char *directory, int64_t max_steps,
                      aug_error *error);

// Asks a run to write a checkpoint soon, and with `stop` to return AUG_STOPPED after it. This may
// be called from another thread or from a signal handler.
void aug_request_checkpoint(aug_simulation *simulation, bool stop);

// In place of a run: takes `count` steps, or as many as are left to the end time. Writes nothing.
aug_status aug_step(aug_simulation *simulation, int64_t count, aug_error *error);

// Gives the present values of a quantity, which last until the simulation is next used. `count` may
// be NULL. These are the names, with nodes and elements in the order of the meshes,
// but a body's tets before its hexes:
//   one number     time, end_time, step, step_size, energy_balance, and each energy or work of the
//                  history, such as kinetic_energy
//   3 to a body    body_center, body_velocity, residual_velocity
//   3 to a node    position
//   the cells      connectivity, with 4 nodes to a tet and 8 to a hex; offsets, where each begins
//                  and the last ends; and cell_types, which are 10 and 12 as in VTK
//   as in a frame  velocity, stress, von_mises and every other field of result.vtkhdf
aug_status aug_read(aug_simulation *simulation, const char *name, const double **values,
                    size_t *count, aug_error *error);

void aug_close(aug_simulation *simulation);

// Checks a scene or a mesh and describes it in JSON, which the caller frees with free().
aug_status aug_check(const char *path, const aug_options *options, char **json, aug_error *error);

// The scene that an LS-DYNA or Abaqus deck means, which the caller frees with free(). It is also
// written to `scene_path`, unless that is NULL, but replaces only an unedited converted scene.
// aug_open takes a deck as it is.
aug_status aug_convert(const char *deck_path, const char *scene_path, const aug_options *options,
                       char **scene, aug_error *error);

// The cards that decks may have, as tables in Markdown, which the caller frees with free().
aug_status aug_deck_cards(char **table, aug_error *error);

// Writes report.html anew from the results in `directory`.
aug_status aug_report(const char *directory, aug_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif

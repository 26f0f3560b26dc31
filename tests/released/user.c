// A user's program, which calls every function of the first release and prints what it saw as JSON.
// Its arguments are a scene and a folder.
#include <augury.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MUST(condition)                                                                            \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fprintf(stderr, "line %d: %s\n", __LINE__, error.message);                                   \
      exit(1);                                                                                     \
    }                                                                                              \
  } while (0)

static aug_error error;
static int notes;
static long last_step;

static void count_note(void *context, const char *text) { *(int *)context += text[0] != 0; }

static void keep_step(void *context, const aug_progress *progress) {
  (void)context;
  if (progress->last && strlen(progress->limiting_body) > 0) last_step = (long)progress->step;
}

static void run_with_files(const char *scene, const char *folder, const aug_options *options) {
  aug_simulation *simulation;
  char *json;
  MUST(aug_check(scene, options, &json, &error) == AUG_OK && strstr(json, "stable_step"));
  free(json);
  MUST(aug_open(scene, options, &simulation, &error) == AUG_OK);
  aug_request_checkpoint(simulation, true);
  MUST(aug_run(simulation, folder, -1, &error) == AUG_STOPPED);
  aug_close(simulation);
  MUST(aug_open(scene, options, &simulation, &error) == AUG_OK);
  MUST(aug_resume(simulation, folder, 6, &error) == AUG_OK);
  aug_close(simulation);
  MUST(aug_report(folder, &error) == AUG_OK);
}

// The velocity of a tet that has fallen for a time of 0.01.
static double fall_in_memory(const aug_options *options) {
  const double positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
  const int32_t tet[] = {0, 1, 2, 3};
  const aug_mesh meshes[] = {{"spare", 4, 1, positions, tet}, {"tet", 4, 1, positions, tet}};
  const char *scene = "materials: {m: {model: neo-hookean, density: 1, young: 1e6, poisson: 0}}\n"
                      "bodies: [{mesh: tet, material: m}]\n"
                      "gravity: {acceleration: [0, 0, -10]}\ntime: {end: 0.01}";
  aug_simulation *simulation;
  const double *velocity;
  MUST(aug_open_text(scene, meshes, 2, options, &simulation, &error) == AUG_OK);
  MUST(aug_step(simulation, 1000000, &error) == AUG_OK);
  MUST(aug_read(simulation, "body_velocity", &velocity, NULL, &error) == AUG_OK);
  double speed = velocity[2];
  aug_close(simulation);
  return speed;
}

int main(int argc, char **argv) {
  int rank, ranks;
  MUST(argc == 3 && aug_version()[0] && strstr(aug_backends(), "cpu"));
  MUST(aug_join_ranks(&rank, &ranks, &error) == AUG_OK && ranks == 1);
  aug_options options = aug_default_options();
  options.backend = AUG_BACKEND_CPU;
  options.threads = 1;
  options.settings = (const char *[]){"contact.friction=0.1"};
  options.setting_count = 1;
  options.note = count_note;
  options.progress = keep_step;
  options.context = &notes;
  run_with_files(argv[1], argv[2], &options);
  double fall = fall_in_memory(&options);
  aug_leave_ranks();
  MUST(notes > 0);
  printf("{\"fall\": %.17g, \"last_step\": %ld, \"layout\": [%zu, %zu, %zu, %zu, %zu]}\n", fall,
         last_step, sizeof(aug_options), sizeof(aug_mesh), sizeof(aug_error),
         offsetof(aug_options, context), offsetof(aug_progress, last));
  return 0;
}

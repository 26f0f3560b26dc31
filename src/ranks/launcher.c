// Knows launchers by their variables.
#include "launcher.h"

#include <stdlib.h>

// A batch script has Slurm's other variables too, but only srun's tasks have a step.
static const struct {
  const char *variable, *task, *tasks;
  bool for_mpi;
} LAUNCHERS[] = {
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true},
    {"PMI_RANK", "PMI_RANK", "PMI_SIZE", true},
    {"PMIX_RANK", "PMIX_RANK", "SLURM_STEP_NUM_TASKS", true},
    {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE", true},
    {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", false},
};

static int number_in(const char *variable) {
  const char *text = getenv(variable);
  const long number = text ? strtol(text, NULL, 10) : 0;
  return number > 0 && number < 1 << 30 ? (int)number : 0;
}

Launcher find_launcher(void) {
  for (size_t i = 0; i < sizeof LAUNCHERS / sizeof *LAUNCHERS; i++) {
    if (!getenv(LAUNCHERS[i].variable)) continue;
    const int task = number_in(LAUNCHERS[i].task), tasks = number_in(LAUNCHERS[i].tasks);
    return (Launcher){LAUNCHERS[i].variable, LAUNCHERS[i].for_mpi, task,
                      tasks > task ? tasks : task + 1};
  }
  return (Launcher){.tasks = 1};
}

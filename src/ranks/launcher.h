// What the environment says of the launcher, such as mpirun or srun, that started this process.
#pragma once

#include <stdbool.h>

typedef struct {
  const char *variable; // that shows it; NULL if there is none
  bool for_mpi;         // it lets MPI connect its tasks
  int task, tasks;
} Launcher;

Launcher find_launcher(void);

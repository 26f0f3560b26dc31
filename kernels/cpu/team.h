// The threads of the CPU backend.
//
// There are no barriers. Work is cut into parts that any thread may claim, so the caller waits only
// for parts that are under way, and never for a thread that the system has yet to run. Threads that
// wait give way to other programs, and soon sleep.
#pragma once

#include <stdint.h>

typedef struct Team Team;

// Its threads are started as they are first needed. NULL if there is no memory.
Team *open_team(int threads);
void close_team(Team *team);

typedef void Task(const void *context, int32_t begin, int32_t end);

typedef struct {
  Task *task;
  const void *context;
  int32_t count;
  double *item_seconds; // as last measured, which says how many threads the work can feed

  // If not NULL, the caller does this while the others begin.
  void (*first)(void *context);
  void *first_context;
} Shared;

// Without a team, the caller does it all.
void share_out(Team *team, Shared work);

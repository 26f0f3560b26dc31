// Work that goes on beside the caller's, on a thread of its own.
#pragma once

#include "error.h"

#include <pthread.h>
#include <stdatomic.h>

typedef aug_status Task(void *context, aug_error *error);

// All zero is a job that has finished well.
typedef struct {
  Task *task;
  void *context;
  pthread_t thread;
  bool threaded;
  atomic_bool busy;
  aug_status status;
  aug_error error;
} Job;

// The last one must have been finished. If no thread can be had, the task runs at once.
void start_job(Job *job, Task *task, void *context);

// Waits for the task, and gives its outcome once.
aug_status finish_job(Job *job, aug_error *error);

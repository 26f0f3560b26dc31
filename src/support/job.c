// Starts and joins a job's thread.
#include "job.h"

static void *work(void *argument) {
  Job *job = argument;
  job->status = job->task(job->context, &job->error);
  job->busy = false;
  return NULL;
}

void start_job(Job *job, Task *task, void *context) {
  job->task = task;
  job->context = context;
  job->busy = true;
  job->threaded = pthread_create(&job->thread, NULL, work, job) == 0;
  if (!job->threaded) work(job);
}

aug_status finish_job(Job *job, aug_error *error) {
  if (job->threaded) pthread_join(job->thread, NULL);
  aug_status status = job->status;
  if (status != AUG_OK) *error = job->error;
  job->threaded = false;
  job->status = AUG_OK;
  return status;
}

// The benchmark's results, and their file in Google Benchmark's JSON format.
#pragma once

#include "statistics.h"
#include "trial.h"

typedef struct {
  char name[64]; // case/size/backend
  Benchmark benchmark;
  int count;
  Measurement run[MAX_REPEATS];
  aug_status status;
  aug_error error;
} Series;

// One of a measurement's doubles in each run.
typedef struct {
  double of[MAX_REPEATS];
} Values;
Values values_at(const Series *series, size_t offset);
#define VALUES(series, field) values_at(series, offsetof(Measurement, field)).of
#define MEDIAN(series, field) median(VALUES(series, field), (series)->count)

double bandwidth_fraction(const Benchmark *benchmark, double traffic, double time);

// Refuses a path that cannot be written, or that holds anything but an unedited record.
aug_status require_room_for_record(const char *path, aug_error *error);

// Takes the file's place only when it is whole.
aug_status write_record(const char *path, const Platform *platforms, int platform_count,
                        const Series *series, int series_count, aug_error *error);

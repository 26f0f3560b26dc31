// Medians and spreads of repeated runs.
#include "statistics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int compare(const void *left, const void *right) {
  double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

double median(const double *values, int count) {
  double sorted[MAX_REPEATS];
  memcpy(sorted, values, (size_t)count * sizeof *values);
  qsort(sorted, (size_t)count, sizeof *sorted, compare);
  return (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
}

double spread(const double *values, int count) {
  double middle = median(values, count), distance[MAX_REPEATS];
  for (int i = 0; i < count; i++) distance[i] = fabs(values[i] - middle);
  return 1.4826 * median(distance, count) / middle;
}

// Cornish and Fisher's series about the normal value z = 2.576.
double student_99(int freedom) {
  const double z = 2.576, n = fmax(freedom, 1);
  return z + (pow(z, 3) + z) / (4 * n) + (5 * pow(z, 5) + 16 * pow(z, 3) + 3 * z) / (96 * n * n);
}

// Figures that a few disturbed runs cannot move.
#pragma once

enum { MAX_REPEATS = 99 };

// Of at most MAX_REPEATS values.
double median(const double *values, int count);

// The standard deviation that the median absolute deviation implies, over the median.
double spread(const double *values, int count);

// The standard errors within which 99% of estimates fall. Few runs also leave their spread in
// doubt.
double student_99(int freedom);

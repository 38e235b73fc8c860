/* The mean of a sample, with its 95% confidence interval by Student's t. */
#ifndef ESTIMATE_H
#define ESTIMATE_H

#include <glib.h>

typedef struct {
    double mean;   /* NAN with no values */
    double margin; /* half of the interval; NAN with fewer than two values */
} Estimate;

/* Values that are NAN are left out. */
Estimate estimate_of(const double *values, guint count);

#endif

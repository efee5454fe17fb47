/* Times the paths of a workload against each other. */
#ifndef MEASURE_H
#define MEASURE_H

#include "text/report.h"
#include "workload.h"

enum { MOST_REPEATS = 301 };

/* In nanoseconds. */
double now(void);
double quartile(const double *samples, size_t count, size_t which);

/* Appends a row for each path that can run the workload. */
void measure(const workload *w, size_t repeats, json_t *rows);
/* The median time to load a description and power an instance on, in microseconds. */
double measure_loading(const char *mapper, const workload *w, size_t repeats);

#endif

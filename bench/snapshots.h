/* What a host pays to rewind. */
#ifndef SNAPSHOTS_H
#define SNAPSHOTS_H

#include "measure.h"

/* Appends a row for each kind of snapshot, if the mapper has flash. */
void measure_snapshots(const workload *w, size_t repeats, json_t *rows);

#endif

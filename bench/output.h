/* The benchmark's report: {cpu, compiler, repeats, rows, loading, snapshots}. */
#ifndef OUTPUT_H
#define OUTPUT_H

#include "text/report.h"

json_t *new_report(size_t repeats);
void print_bars(const json_t *report);
void print_csv(const json_t *report);
/* These two say what they found, and return whether all is well. */
bool checksums_agree(const json_t *report);
bool limits_are_met(const json_t *report, FILE *to);

#endif

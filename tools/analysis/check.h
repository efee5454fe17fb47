/* Errors and hazards in a description. */
#ifndef CHECK_H
#define CHECK_H

#include "common/report.h"

/* [{kind, where, message, advice}] */
json_t *findings_of(const bankmap_spec *spec);

/* Between check.c, which finds hazards for programmers, and check_dead.c, which finds parts of a
 * description that can have no effect. */
void add_finding(json_t *findings, const char *kind, bankmap_origin at, const char *message,
                 const char *advice);
void find_dead_parts(json_t *findings, const bankmap_spec *spec);

#endif

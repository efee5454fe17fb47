/* Reports as text. */
#ifndef TERMINAL_H
#define TERMINAL_H

#include "text/report.h"

void print_profile(const json_t *profile);
void print_findings(const char *mapper, const json_t *findings);
void print_comparison(const json_t *comparison);
/* The facts of several profiles, side by side. */
void print_table(const json_t *profiles);

#endif
